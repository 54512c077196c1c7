import { getTranslations } from "next-intl/server";
import { legalPages } from "#lib/model/legal-pages";
import type { Config } from "#lib/platform/config";
import styles from "./colophon.module.css";

export async function Colophon({ config }: { config: Config }) {
  const t = await getTranslations("site");
  const legal = legalPages(config);
  return (
    <footer className="frame no-print">
      <div className={`${styles.colophon} small`}>
        {legal.length > 0 && (
          <p className={styles.legal}>
            {legal.map(({ name, url }) => (
              <a key={name} href={url}>
                {t(`legal.${name}`)}
              </a>
            ))}
          </p>
        )}
        <p>{t("colophon", { paper: config.PAPER_NAME })}</p>
        {/* The location database's licence asks for this link. */}
        {!config.GEO_DATABASE && <a href="https://db-ip.com/">{t("geoCredit")}</a>}
      </div>
    </footer>
  );
}
