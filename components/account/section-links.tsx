import styles from "./section-links.module.css";

interface Props {
  label: string;
  sections: { id: string; title: string }[];
}

/** Lets a phone reach any part of a long page from its first screen. */
export function SectionLinks({ label, sections }: Props) {
  return (
    <nav aria-label={label} className={styles.links}>
      {sections.map(({ id, title }) => (
        <a key={id} href={`#${id}`}>
          {title}
        </a>
      ))}
    </nav>
  );
}
