import { getTranslations } from "next-intl/server";
import { createElement } from "react";
import { methodOn, deviceForPage, type Screen } from "#lib/simulator/screen";
import { Row } from "./bench-row";
import bench from "./bench.module.css";
import { Detour, Instruction, Passed } from "./checklist";
import { DEVICES } from "./devices";
import styles from "./guide.module.css";
import type { ViewProps } from "./props";

/** The method that the stage is asking for, unless a lockout, a list or the clock check hides its form. */
function methodAsked(screen: Screen) {
  if (screen.page !== "/verify-mfa" || screen.step.step !== "verifying") return deviceForPage(screen);
  const method = screen.step.lockedSeconds > 0 || screen.query.show ? undefined : methodOn(screen);
  return method === "PASSWORD" ? undefined : method;
}

/** The next instruction and its controls, for a screen too narrow to show the checklist beside the stage. */
export async function NextStep(props: ViewProps) {
  const t = await getTranslations("simulator");
  const { scene, screen, expectations, guidance } = props.view;
  const method = methodAsked(screen);
  const device = method && createElement(DEVICES[method], { ...props, brief: true });
  const rows = guidance?.rows.filter((row) => row !== "key" || method !== "WEBAUTHN") ?? [];
  const isFresh = !guidance?.detour && expectations.every(({ met }) => !met);
  const place = {
    number: expectations.findIndex(({ name }) => name === guidance?.due) + 1,
    all: expectations.length,
  };
  return (
    <section className={styles.nextStep} aria-label={t("nextStep.title")}>
      {isFresh && <p className={styles.intro}>{t(`scenarios.${scene.scenario}.intro`)}</p>}
      {guidance && !guidance.detour && (
        <p className={styles.cue} aria-live="polite">
          <span className={styles.place}>{t("nextStep.place", place)}</span>
          <Instruction view={props.view} name={guidance.due} isDue />
        </p>
      )}
      <Detour view={props.view} />
      <Passed view={props.view} />
      {(device || rows.length > 0) && (
        <div className={bench.tray}>
          {device}
          {rows.map((row) => (
            <Row key={row} row={row} {...props} />
          ))}
        </div>
      )}
    </section>
  );
}
