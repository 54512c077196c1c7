import { getFormatter, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { FoundAccount } from "#lib/admin/search";
import { Field, Submit } from "@/components/ui/fields";
import styles from "./admin.module.css";
import type { Column } from "./listing";

interface Props {
  path: string;
  text?: string;
  hint?: string;
  /** More fields to filter by. */
  children?: ReactNode;
}

export async function AccountSearch({ path, text, hint, children }: Props) {
  const t = await getTranslations("admin.search");
  return (
    <form role="search" action={path} className="stack tight">
      <div className={styles.filters}>
        <Field
          name="q"
          type="search"
          label={t("label")}
          defaultValue={text}
          autoCapitalize="none"
          autoComplete="off"
          spellCheck={false}
        />
        {children}
        <Submit>{t("submit")}</Submit>
      </div>
      <p className="small">{hint ?? t("hint")}</p>
    </form>
  );
}

/** The columns that the admin's and the newsroom's lists have in common. */
export async function sharedColumns(): Promise<Column<FoundAccount>[]> {
  const [t, format] = await Promise.all([getTranslations(), getFormatter()]);
  return [
    [
      t("admin.columns.methods"),
      ({ methods }) => methods.map((method) => t(`site.methods.${method}`)).join(", ") || t("admin.none"),
    ],
    [t("admin.columns.joined"), ({ createdAt }) => format.dateTime(createdAt, { dateStyle: "medium" })],
  ];
}
