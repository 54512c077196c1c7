import type { ReactNode } from "react";
import styles from "./simulator.module.css";

interface Props {
  title: string;
  /** Shown at the far end of the title's line. */
  aside?: ReactNode;
  id?: string;
  className?: string;
  children: ReactNode;
}

export function Panel({ title, aside, id, className = "", children }: Props) {
  return (
    <section className={`${styles.panel} ${className}`} id={id} aria-label={title}>
      <div className={styles.panelTitle}>
        <h2>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}
