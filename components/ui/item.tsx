import type { ReactNode } from "react";
import styles from "./item.module.css";

interface Props {
  title: ReactNode;
  /** Short phrases, shown on one line under the title. Empty notes are left out. */
  notes: ReactNode[];
  /** Whole sentences, on a line of their own. */
  remark?: string;
  children?: ReactNode;
}

/** A row of a `<ul className="ruled">`. `children` are the row's buttons. */
export function Item({ title, notes, remark, children }: Props) {
  return (
    <li className={styles.item}>
      <div>
        <p>{title}</p>
        <p className="small">
          {notes.filter(Boolean).map((note, index) => (
            <span key={index}>
              {index > 0 && " · "}
              {note}
            </span>
          ))}
        </p>
        {remark && <p className="small">{remark}</p>}
      </div>
      {children}
    </li>
  );
}
