import { getTranslations } from "next-intl/server";
import { scenarioPath } from "#lib/simulator/paths";
import type { ScenarioId } from "#lib/simulator/scenarios";
import { Page } from "@/components/ui/page";

export async function Closed({ why, scenario }: { why: "cookies" | "full"; scenario: ScenarioId }) {
  const t = await getTranslations();
  return (
    <Page
      kicker={t("simulator.name")}
      title={t(`simulator.closed.${why}.title`)}
      lede={t(`simulator.closed.${why}.lede`)}
    >
      <a className="button" href={scenarioPath(scenario)}>
        {t("site.ui.retry")}
      </a>
    </Page>
  );
}
