import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { METHODS } from "#lib/model/factor-types";
import type { Expectation } from "#lib/simulator/expectations";
import { offerOn } from "#lib/simulator/guidance";
import type { Place } from "#lib/simulator/needs";
import { scenarioPath } from "#lib/simulator/paths";
import { SCENARIO_IDS } from "#lib/simulator/scenarios";
import type { View } from "#lib/simulator/view";
import styles from "./guide.module.css";
import { Panel } from "./panel";
import { Tick } from "./tick";

const TAGS = { b: (control: ReactNode) => <b>{control}</b> };

export async function Checklist({ view }: { view: View }) {
  const t = await getTranslations("simulator");
  const { scene, expectations, guidance } = view;
  const due = guidance?.detour ? undefined : guidance?.due;
  const count = { met: expectations.filter(({ met }) => met).length, all: expectations.length };
  return (
    <Panel
      title={t("checklist.title")}
      className={styles.whatToDo}
      aside={<span role="status">{!guidance?.detour && t("checklist.count", count)}</span>}
    >
      {guidance && !guidance.detour && (
        <p className={styles.intro}>{t(`scenarios.${scene.scenario}.intro`)}</p>
      )}
      <Detour view={view} />
      <Passed view={view} />
      <ol className={styles.checklist}>
        {expectations.map(({ name, met }, index) => (
          <li key={name} aria-current={name === due ? "step" : undefined}>
            <Tick number={index + 1} doneLabel={met && t("done")} />
            <Instruction view={view} name={name} isDue={name === due} />
            <span className={styles.caption}>{t(`expectations.${name}.see`)}</span>
          </li>
        ))}
      </ol>
    </Panel>
  );
}

export async function Instruction({ view, name, isDue }: { view: View; name: Expectation; isDue: boolean }) {
  const t = await getTranslations();
  // The button that sends changes its name once it has been used.
  const offer = isDue ? offerOn(view.screen) : undefined;
  const sendCode = t(offer?.sent ? "verify.sent.resend" : "verify.sent.send");
  const sendPrompt = t(offer?.status ? "verify.push.resend" : "verify.push.send");
  const isAsked = String(offer?.status === "waiting");
  return (
    <span data-testid={isDue ? "instruction" : undefined}>
      {t.rich(`simulator.expectations.${name}.do`, { ...TAGS, sendCode, sendPrompt, isAsked })}
    </span>
  );
}

const PAGE_NAMES: Partial<Record<Place, "dashboard" | "security" | "newsroom" | "admin">> = {
  "/dashboard": "dashboard",
  "/account/security": "security",
  "/newsroom": "newsroom",
  "/admin/consent": "admin",
};

export async function Detour({ view: { guidance } }: { view: View }) {
  if (!guidance?.detour) return null;
  const t = await getTranslations();
  const [method, page] = [METHODS.find((each) => each === guidance.goal), PAGE_NAMES[guidance.goal]];
  const goal = method ? t(`site.methods.${method}`) : page ? t(`site.nav.${page}`) : "";
  return (
    <p className="notice" data-testid="instruction">
      {t.rich(`simulator.detours.${guidance.detour}`, { ...TAGS, goal })}
    </p>
  );
}

export async function Passed({ view: { scene, guidance } }: { view: View }) {
  if (guidance) return null;
  const t = await getTranslations("simulator");
  const next = SCENARIO_IDS[SCENARIO_IDS.indexOf(scene.scenario) + 1];
  return (
    <p className="notice success" data-testid="instruction">
      <strong>{t("checklist.passed")}</strong>{" "}
      {next && (
        <a href={scenarioPath(next)}>{t("checklist.next", { title: t(`scenarios.${next}.title`) })}</a>
      )}
    </p>
  );
}
