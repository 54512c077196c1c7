import { getTranslations } from "next-intl/server";
import { GROUP_NAMES } from "#lib/admin/audit-filter";
import { SERIES_NAMES } from "#lib/admin/series";
import { EVENT_GROUPS } from "#lib/model/event";
import { METHODS } from "#lib/model/factor-types";
import type { Fields } from "#lib/web/form-state";
import { Field, Select, Submit } from "@/components/ui/fields";
import { Options } from "@/components/ui/options";
import styles from "./admin.module.css";

const EMAIL_OR_ID = {
  inputMode: "email",
  autoCapitalize: "none",
  autoComplete: "off",
  spellCheck: false,
} as const;

export async function AuditFilters({ query }: { query: Fields }) {
  const t = await getTranslations();
  return (
    <form role="search" action="/admin/audit" className={styles.filters}>
      <Field name="account" label={t("admin.audit.account")} defaultValue={query.account} {...EMAIL_OR_ID} />
      <Field name="by" label={t("admin.audit.doneBy")} defaultValue={query.by} {...EMAIL_OR_ID} />
      <Select name="event" label={t("admin.columns.event")} defaultValue={query.event}>
        <option value="">{t("admin.any")}</option>
        <optgroup label={t("admin.audit.groups")}>
          <Options values={GROUP_NAMES} labelOf={(name) => t(`admin.groups.${name}`)} />
          <Options values={SERIES_NAMES} labelOf={(name) => t(`admin.series.${name}`)} />
        </optgroup>
        {GROUP_NAMES.map((group) => (
          <optgroup key={group} label={t(`admin.groups.${group}`)}>
            <Options values={EVENT_GROUPS[group]} labelOf={(outcome) => t(`events.${outcome}`)} />
          </optgroup>
        ))}
      </Select>
      <Select name="method" label={t("admin.columns.method")} defaultValue={query.method}>
        <option value="">{t("admin.any")}</option>
        <Options values={METHODS} labelOf={(method) => t(`site.methods.${method}`)} />
      </Select>
      <Field name="from" type="date" label={t("admin.audit.from")} defaultValue={query.from} />
      <Field name="to" type="date" label={t("admin.audit.to")} defaultValue={query.to} />
      <Submit>{t("admin.audit.submit")}</Submit>
      <p className="small">{t("admin.audit.hint")}</p>
    </form>
  );
}
