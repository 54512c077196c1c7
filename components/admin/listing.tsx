import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { Cursor, Paged } from "#lib/admin/paging";
import { withQuery } from "#lib/model/paths";
import { Notice } from "@/components/ui/notice";
import styles from "./admin.module.css";

export type Column<Row> = [heading: string, cell: (row: Row) => ReactNode];

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  page: Paged<Row>;
  /** The URL of the list, with its search or filters. The links to other pages add to it. */
  path: string;
  empty: string;
}

/** One page of a list, with links to the previous and next pages. On a phone each row becomes a block. */
export async function Listing<Row extends { id: string }>({ label, columns, page, path, empty }: Props<Row>) {
  const t = await getTranslations("admin.paging");
  const { rows, previous, next } = page;
  if (rows.length === 0) return <Notice>{empty}</Notice>;
  const turn = (rel: "prev" | "next", cursor?: Cursor) =>
    cursor && (
      <a className="button secondary compact" rel={rel} href={withQuery(path, { ...cursor })}>
        {t(rel)}
      </a>
    );
  return (
    <div className="stack">
      <table className={styles.listing} aria-label={label}>
        <thead>
          <tr>
            {columns.map(([heading]) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              {columns.map(([heading, cell]) => (
                <td key={heading} data-heading={heading}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {(previous || next) && (
        <nav className={styles.pager} aria-label={t("label")}>
          {turn("prev", previous)}
          {turn("next", next)}
        </nav>
      )}
    </div>
  );
}
