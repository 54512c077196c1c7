import type { Context } from "#lib/model/context";
import styles from "./masthead.module.css";

/** The theme's logo, or else the paper's name. */
export function Logo({ ctx: { config, theme } }: { ctx: Context }) {
  if (!theme.logo) return config.PAPER_NAME;
  const { light, dark } = theme.logo;
  const hasDarkLogo = theme.look.dark !== null && dark !== undefined;
  return (
    <picture className={styles.logo} data-patch={hasDarkLogo ? undefined : ""}>
      {hasDarkLogo && <source media="screen and (prefers-color-scheme: dark)" srcSet={dark.url} />}
      <img src={light.url} alt={config.PAPER_NAME} />
    </picture>
  );
}
