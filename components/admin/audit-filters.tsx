import { getTranslations } from "next-intl/server";
import { GROUP_NAMES } from "#lib/admin/audit-filter";
import { SERIES_NAMES } from "#lib/admin/series";
import { EVENT_GROUPS } from "#lib/model/event";
import { METHODS } from "#lib/model/factor-types";
import type { Fields } from "#lib/web/form-state";
import { Field, Select, Submit } from "@/components/ui/fields";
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
          {GROUP_NAMES.map((name) => (
            <option key={name} value={name}>
              {t(`admin.groups.${name}`)}
            </option>
          ))}
          {SERIES_NAMES.map((name) => (
            <option key={name} value={name}>
              {t(`admin.series.${name}`)}
            </option>
          ))}
        </optgroup>
        {GROUP_NAMES.map((group) => (
          <optgroup key={group} label={t(`admin.groups.${group}`)}>
            {EVENT_GROUPS[group].map((outcome) => (
              <option key={outcome} value={outcome}>
                {t(`events.${outcome}`)}
              </option>
            ))}
          </optgroup>
        ))}
      </Select>
      <Select name="method" label={t("admin.columns.method")} defaultValue={query.method}>
        <option value="">{t("admin.any")}</option>
        {METHODS.map((method) => (
          <option key={method} value={method}>
            {t(`site.methods.${method}`)}
          </option>
        ))}
      </Select>
      <Field name="from" type="date" label={t("admin.audit.from")} defaultValue={query.from} />
      <Field name="to" type="date" label={t("admin.audit.to")} defaultValue={query.to} />
      <Submit>{t("admin.audit.submit")}</Submit>
      <p className="small">{t("admin.audit.hint")}</p>
    </form>
  );
}
