import { getTranslations } from "next-intl/server";
import { ticketToAdd } from "#lib/enrolment/tickets";
import { leadTo, scenarioPath, SIMULATOR_PATH } from "#lib/simulator/paths";
import type { VerificationEndpoints } from "@/components/mfa/endpoints";
import { VerificationScreen } from "@/components/mfa/verification-screen";
import { CodeScreen } from "@/components/sign-in/code-screen";
import { Submit } from "@/components/ui/fields";
import { Outage } from "./outage";
import { STAGE_ID, type ViewProps } from "./props";
import { RECOVERY_PAGES } from "./recovery-pages";
import { SANDBOX_PAGES, SignInPage } from "./sandbox-pages";
import styles from "./simulator.module.css";

/** The simulated browser's window. */
export async function Stage(props: ViewProps) {
  const t = await getTranslations("simulator");
  const { scene, screen } = props.view;
  const { browser, place, nextRequestFails } = scene.state.conditions;
  return (
    <section className={styles.stage} aria-label={t("stage")}>
      <p className={styles.urlBar}>
        <code>{screen.page}</code>
        <span>
          {browser} · {t(`conditions.place.${place}`)}
        </span>
      </p>
      <div key={screen.page} id={STAGE_ID} className={styles.window}>
        <StagedPage {...props} />
      </div>
      {nextRequestFails && <Outage end={props.actions.endOutageAction} />}
    </section>
  );
}

async function StagedPage(props: ViewProps) {
  const { scene, screen, profile, session } = props.view;
  if (screen.page === "/sign-in") return <SignInPage {...props} query={screen.query} />;
  if (screen.page === "/sign-in/code") {
    const { submitCodeAction, resendCodeAction } = props.actions;
    // The tester's e-mail address always has an account, so none is ever offered.
    const actions = { submit: submitCodeAction, resend: resendCodeAction, createAccount: submitCodeAction };
    return (
      <CodeScreen
        ctx={scene.ctx}
        flow={screen.flow}
        actions={actions}
        leadTo={(path) => leadTo(scene.scenario, path)}
      />
    );
  }
  if ("visit" in screen) {
    const SandboxPage = SANDBOX_PAGES[screen.page];
    return <SandboxPage {...props} visit={screen.visit} />;
  }
  if (screen.page !== "/verify-mfa") {
    const RecoveryPage = RECOVERY_PAGES[screen.page];
    return <RecoveryPage {...props} query={screen.query} />;
  }

  const t = await getTranslations();

  const endpoints: VerificationEndpoints = {
    config: scene.ctx.config,
    path: scenarioPath(scene.scenario),
    verificationId: session?.verification?.id,
    statusUrl: `${SIMULATOR_PATH}/${scene.scenario}/status`,
    timeUrl: `${SIMULATOR_PATH}/${scene.scenario}/time`,
    answer: props.actions.answerAction,
    challenge: props.actions.challengeAction,
    cancel: props.actions.cancelAction,
    leadTo: (destination) => leadTo(scene.scenario, destination),
    ticket: session ? ticketToAdd(scene.ctx, { ...profile, session }) : undefined,
    withoutAutoFocus: !screen.query.method && !props.view.expectations.some(({ met }) => met),
    keyCeremony: <Submit>{t("verify.key.start")}</Submit>,
  };
  return <VerificationScreen endpoints={endpoints} step={screen.step} query={screen.query} />;
}
