import styles from "./guide.module.css";

/** A step's number, or a tick once it is done. `doneLabel` says so to a screen reader. */
export function Tick({ number, doneLabel }: { number: number; doneLabel: string | false }) {
  return doneLabel ? (
    <span className={`${styles.tick} ${styles.done}`} role="img" aria-label={doneLabel}>
      <svg viewBox="0 0 12 12" aria-hidden>
        <path d="M2 6.4 4.8 9.2 10 3.2" />
      </svg>
    </span>
  ) : (
    <span className={styles.tick} aria-hidden>
      {number}
    </span>
  );
}
