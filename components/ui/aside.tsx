import styles from "./aside.module.css";

/** A question and a link under a form, for a reader who needs another page: "New here? Create an account". */
export function Aside({ question, href, children }: Record<"question" | "href" | "children", string>) {
  return (
    <p className={styles.aside}>
      {question} <a href={href}>{children}</a>
    </p>
  );
}
