import { getFormatter, getTranslations } from "next-intl/server";
import { HOLDINGS, type Holders } from "#lib/admin/overview";
import styles from "./charts.module.css";

/** How many accounts hold each factor. The bars are inside a table, so a screen reader needs no other version. */
export async function HolderChart({ group, holders }: { group: keyof Holders; holders: Holders }) {
  const [t, format] = await Promise.all([getTranslations(), getFormatter()]);
  const total = holders[group].ALL ?? 0;
  return (
    <table className={`${styles.figures} ${styles.holders}`}>
      <caption>{t(`admin.overview.${group}`, { count: total })}</caption>
      <thead>
        <tr>
          <th scope="col">{t("admin.columns.method")}</th>
          <th scope="col">{t("admin.accounts.title")}</th>
          <th scope="col">{t("admin.columns.share")}</th>
        </tr>
      </thead>
      <tbody>
        {HOLDINGS.map((holding) => {
          const count = holders[group][holding] ?? 0;
          const share = total > 0 ? count / total : 0;
          return (
            <tr key={holding} data-holding={holding}>
              <th scope="row">
                {holding === "NONE" ? t("admin.overview.noMethod") : t(`site.methods.${holding}`)}
                <svg aria-hidden viewBox="0 0 1 1" preserveAspectRatio="none">
                  <rect width={share} height={1} />
                </svg>
              </th>
              <td>{format.number(count)}</td>
              <td>{format.number(share, { style: "percent" })}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
