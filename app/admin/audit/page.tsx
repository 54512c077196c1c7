import { getTranslations } from "next-intl/server";
import { FILTER_FIELDS, readAuditFilter } from "#lib/admin/audit-filter";
import { findEvents } from "#lib/admin/audit-log";
import { turnPage } from "#lib/admin/paging";
import { withQuery } from "#lib/model/paths";
import { rolesManagedBy } from "#lib/model/roles";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AuditFilters } from "@/components/admin/audit-filters";
import { Console } from "@/components/admin/console";
import { EventListing } from "@/components/admin/event-listing";
import { Notice } from "@/components/ui/notice";

export const generateMetadata = titled((t) => t("admin.audit.title"));

export default async function AuditPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("view-console");
  const t = await getTranslations("admin.audit");
  const query = await readQuery(searchParams);
  const filter = await readAuditFilter(ctx, query, rolesManagedBy(visit.account.role));
  const chosen = Object.fromEntries(FILTER_FIELDS.map((name) => [name, query[name] || undefined]));
  return (
    <Console part="audit">
      <AuditFilters query={query} />
      {"problem" in filter ? (
        <Notice tone="error">{t(`problems.${filter.problem}`)}</Notice>
      ) : (
        <EventListing
          page={await turnPage(query, (walk) => findEvents(ctx.db, filter, walk))}
          path={withQuery("/admin/audit", chosen)}
        />
      )}
    </Console>
  );
}
