import { getTranslations } from "next-intl/server";
import { SIMULATOR_PATH } from "#lib/simulator/paths";
import { WALK_THROUGH, type ScenarioId } from "#lib/simulator/scenarios";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Checklist } from "./checklist";
import { Conditions } from "./conditions";
import { Devices } from "./devices";
import { NextStep } from "./next-step";
import type { ViewProps } from "./props";
import { Readout } from "./readout";
import { ScenarioIndex } from "./scenario-index";
import styles from "./simulator.module.css";
import { Stage } from "./stage";
import { Stepper } from "./stepper";

export async function Simulator({ passed, ...props }: ViewProps & { passed: ScenarioId[] }) {
  const t = await getTranslations("simulator");
  const { view, actions } = props;
  const { id, scenario } = view.scene;
  const isWalkThrough = scenario === WALK_THROUGH;
  return (
    // Reset gives the scene a new id. As a key, that id also clears the forms' fields and messages.
    <div key={id} className={styles.simulator} data-workbench>
      <header className={styles.header}>
        <div className={styles.title}>
          <p className="kicker">{t("name")}</p>
          <h2>{t(`scenarios.${scenario}.title`)}</h2>
        </div>
        <div className={styles.tools}>
          {!isWalkThrough && (
            <a className={styles.wideOnly} href={SIMULATOR_PATH}>
              {t("scenarios.walk-through.title")}
            </a>
          )}
          <a href="#scenarios">{t("index.title")}</a>
          <Form action={actions.resetAction}>
            <Submit className="button secondary compact">{t("reset")}</Submit>
          </Form>
        </div>
      </header>
      {isWalkThrough && <Stepper view={view} />}
      <div className={styles.floor}>
        <NextStep {...props} />
        <Checklist view={view} />
        <Stage {...props} />
        <div className={styles.bench}>
          <Devices {...props} />
          <Conditions {...props} />
        </div>
      </div>
      <Readout view={view} />
      <ScenarioIndex current={scenario} passed={passed} />
    </div>
  );
}
