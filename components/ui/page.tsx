import type { ReactNode } from "react";
import { Heading } from "./heading";

interface PageProps {
  title: string;
  kicker?: string;
  lede?: ReactNode;
  /** Shows a tick above the title, on a page that reports a success. */
  done?: boolean;
  /** Most pages have one task, and are narrow. */
  width?: "narrow" | "medium" | "wide";
  children?: ReactNode;
}

export function Page({ title, kicker, lede, done, width = "narrow", children }: PageProps) {
  return (
    <div className={`page ${width}`}>
      <header className="stack tight">
        {done && (
          <svg className="done-mark" viewBox="0 0 48 48" aria-hidden>
            <circle cx="24" cy="24" r="23" />
            <path d="m14 25 7 7 13-15" />
          </svg>
        )}
        {kicker && <p className="kicker">{kicker}</p>}
        <Heading>{title}</Heading>
        {lede && <p className="lede">{lede}</p>}
      </header>
      {children}
    </div>
  );
}

export function Section({ title, id, children }: { title: string; id?: string; children: ReactNode }) {
  return (
    <section className="section" id={id} aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export function Facts({ facts }: { facts: [term: string, value: ReactNode][] }) {
  return (
    <dl className="facts">
      {facts.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
