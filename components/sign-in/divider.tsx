import styles from "./sign-in.module.css";

/** A hairline with a few words in it, between two ways of signing in. */
export function Divider({ children }: { children: string }) {
  return <p className={`small ${styles.divider}`}>{children}</p>;
}
