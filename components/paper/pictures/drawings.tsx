import styles from "./pictures.module.css";

/** Joins `count` similar parts into one SVG path. */
const repeat = (count: number, part: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => part(index)).join("");

const SKYLINE = [46, 70, 38, 88, 58, 112, 50, 76, 42, 64, 34, 52, 30, 60, 96, 48];

export function Bridge() {
  const hanger = (index: number) => {
    const along = ((index % 9) + 1) / 10;
    return `M${20 + 200 * Math.floor(index / 9) + 200 * along} 200v${-340 * along * (1 - along)}`;
  };
  const ripple = (index: number) =>
    `M${(index * 137) % 620} ${252 + (index % 7) * 9}h${18 + ((index * 29) % 46)}`;
  return (
    <svg viewBox="0 0 640 320" aria-hidden>
      <circle className={styles.accent} cx="478" cy="92" r="52" />
      <path
        className={styles.haze}
        d={SKYLINE.map((height, index) => `M${index * 40} 240h38V${190 - height}h-38z`).join("")}
      />
      <path className={styles.haze} d="M200 79l19-40 19 40z" />
      <path className={styles.line} d={repeat(27, hanger)} />
      <path className={styles.line} strokeWidth="6" d={`M20 200${"q100-170 200 0".repeat(3)}`} />
      <path className={styles.accent} d="M250 195v-30q0-8 8-8h124q10 0 12 10l3 28z" />
      <path className={styles.paper} d={repeat(7, (index) => `M${258 + index * 19} 164h14v15h-14z`)} />
      <path className={styles.line} strokeWidth="1.5" d="M312 157l14-10-10-9M0 138h640" />
      <path
        className={styles.ink}
        d={`M0 197h640v10H0z${repeat(4, (index) => `M${8 + index * 200} 206h24l5 38h-34z`)}`}
      />
      <path className={styles.line} d="M0 244h640M70 56q8-8 14 0q6-8 14 0M108 38q6-6 11 0q5-6 11 0" />
      <path className={styles.fine} d={repeat(44, ripple)} />
      <path
        className={styles.accent}
        d={repeat(
          5,
          (index) => `M${436 + index * 8} ${255 + index * 11}h${84 - index * 16}v3H${436 + index * 8}z`,
        )}
      />
    </svg>
  );
}

export function Roadworks() {
  const cone = (x: number) => (
    <g transform={`translate(${x} 92)`}>
      <path className={styles.accent} d="M-17 0v-4h4l10-42h6l10 42h4v4z" />
      <path className={styles.paper} d="M-10-19l2-9H8l2 9z" />
    </g>
  );
  return (
    <svg viewBox="0 0 300 170" aria-hidden>
      <path className={styles.haze} d="M0 92h116l8 56h52l8-56h116v78H0z" />
      <path className={styles.ink} d="M0 92h116l2 12H0zM184 92h116v12H182z" />
      <path
        className={styles.tone}
        d="M22 92h26v34H22zM62 92h18v50H62zM212 92h22v44h-22zM250 92h32v26h-32z"
      />
      <circle className={styles.line} strokeWidth="4" cx="150" cy="134" r="11" />
      {cone(92)}
      {cone(208)}
      {cone(254)}
    </svg>
  );
}

export function Market() {
  const stalls = (part: (x: number) => string) => repeat(3, (index) => part(18 + index * 92));
  return (
    <svg viewBox="0 0 300 170" aria-hidden>
      <path className={styles.line} d="M0 14q150 50 300 0M0 152h300" />
      {[1, 2, 3, 4, 5, 6, 7].map((step) => (
        <ellipse
          key={step}
          className={styles.accent}
          cx={step * 37.5}
          cy={23 + (100 * step * (8 - step)) / 64}
          rx="7"
          ry="9"
        />
      ))}
      <path className={styles.ink} d={stalls((x) => `M${x + 8} 72h64l8 20${"a8 7 0 0 1-16 0".repeat(5)}z`)} />
      <path className={styles.line} strokeWidth="2" d={stalls((x) => `M${x + 7} 95v56m66 0V95`)} />
      <path className={styles.tone} d={stalls((x) => `M${x + 8} 128h64v23h-64z`)} />
      <path className={styles.accent} d={stalls((x) => `M${x + 14} 127${"a8 9 0 0 1 17 0".repeat(3)}z`)} />
    </svg>
  );
}

export function Eclipse() {
  return (
    <svg viewBox="0 0 300 170" aria-hidden>
      <circle className={styles.haze} cx="150" cy="85" r="112" />
      <circle className={styles.tone} cx="150" cy="85" r="62" />
      {[-2, -1, 0, 1, 2].map((step) => (
        <circle
          key={step}
          className={step === 0 ? styles.accent : styles.moon}
          cx={150 + step * 58}
          cy={85 - step * 16}
          r={step === 0 ? 26 : 17}
        />
      ))}
    </svg>
  );
}

export function Rowing() {
  const boat = (x: number, y: number, hull: string | undefined) => (
    <g transform={`translate(${x} ${y})`}>
      <path
        className={styles.line}
        strokeWidth="1.5"
        d={repeat(4, (seat) => `M${48 + seat * 22} 0l-14 ${seat % 2 ? 30 : -30}`)}
      />
      <path className={hull} d="M0 0q80-17 160 0q-80 17-160 0z" />
      {[0, 1, 2, 3].map((seat) => (
        <circle key={seat} className={styles.paper} cx={48 + seat * 22} r="4" />
      ))}
    </g>
  );
  return (
    <svg viewBox="0 0 300 170" aria-hidden>
      <path
        className={styles.fine}
        d={repeat(20, (index) => `M${(index * 83) % 280} ${9 + index * 8}h${12 + ((index * 7) % 18)}`)}
      />
      {boat(128, 50, styles.accent)}
      {boat(-24, 120, styles.ink)}
    </svg>
  );
}

const SPINES = [
  [24, 96, styles.ink],
  [18, 112, styles.tone],
  [32, 104, styles.accent],
  [20, 84, styles.ink],
  [28, 120, styles.tone],
  [22, 100, styles.ink],
] as const;

export function Bindery() {
  return (
    <svg viewBox="0 0 300 170" aria-hidden>
      {SPINES.map(([width, height, colour], index) => {
        const x = SPINES.slice(0, index).reduce((sum, [before]) => sum + before + 3, 44);
        return (
          <g key={x} transform={`translate(${x} ${148 - height})`}>
            <rect className={colour} width={width} height={height} rx="2" />
            <path
              className={styles.paper}
              d={`M0 12h${width}v2H0zM0 18h${width}v2H0zM0 ${height - 14}h${width}v2H0z`}
            />
          </g>
        );
      })}
      <path className={styles.accent} d="M232 148l-27-88 22-7 27 88z" />
      <path className={styles.line} strokeWidth="3" d="M20 150h260" />
    </svg>
  );
}
