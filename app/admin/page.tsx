import { getTranslations } from "next-intl/server";
import { PERIOD_NAMES, readOverview } from "#lib/admin/overview";
import { withQuery } from "#lib/model/paths";
import { hasRole } from "#lib/model/roles";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Console, Tabs } from "@/components/admin/console";
import { EventCharts } from "@/components/admin/event-charts";
import { HolderChart } from "@/components/admin/holder-chart";
import { RecoveryList } from "@/components/admin/recoveries";
import { Section } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("admin.kicker"));

export default async function OverviewPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("view-console");
  const t = await getTranslations("admin.overview");
  const query = await readQuery(searchParams);
  const period = PERIOD_NAMES.find((name) => name === query.period) ?? "day";
  const { buckets, holders } = await readOverview(ctx, period);
  const periods = PERIOD_NAMES.map((name) => ({
    href: withQuery("/admin", { period: name }),
    label: t(`periods.${name}`),
    current: name === period,
  }));
  return (
    <Console part="overview">
      <RecoveryList ctx={ctx} />
      <Section title={t("events")}>
        <div className="row spread">
          <Tabs label={t("period")} links={periods} />
          <p className="small">{t("scales", { zone: ctx.config.TIME_ZONE })}</p>
        </div>
        <EventCharts buckets={buckets} period={period} />
      </Section>
      <Section title={t("holders")}>
        <div className="columns">
          {hasRole(visit.account.role, "admin") && <HolderChart group="staff" holders={holders} />}
          <HolderChart group="readers" holders={holders} />
        </div>
      </Section>
    </Console>
  );
}
