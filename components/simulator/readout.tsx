import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { StoredEvent } from "#lib/audit/history";
import { obstacle } from "#lib/mfa/machine/transition";
import { machineState } from "#lib/mfa/pipeline/gate";
import { openVerification } from "#lib/session/verifications";
import type { View } from "#lib/simulator/view";
import { ClockTime } from "./clock-time";
import { Panel } from "./panel";
import styles from "./readout.module.css";

const PHASES = ["signed-out", "waiting", "retry", "locked", "second-factor", "verified"] as const;

function phaseOf({ scene: { ctx }, profile: { account }, session }: View): (typeof PHASES)[number] {
  if (!session) return "signed-out";
  const verification = openVerification(ctx, session);
  if (!verification) return "verified";
  const state = machineState(account, verification);
  const blocked = obstacle(state, ctx.config, ctx.now());
  if (blocked?.name === "stale") return session.state === "full" ? "verified" : "signed-out";
  if (blocked) return "locked";
  if (state.passed.length > 0) return "second-factor";
  return state.attempts.failures > 0 ? "retry" : "waiting";
}

/** The values go by the names that they have in the code and the API, for quoting in a bug report. */
export async function Readout({ view }: { view: View }) {
  const t = await getTranslations("simulator.readout");
  const { session, events, profile, scene } = view;
  const { failures, lockouts, lockedUntil } = profile.account.attempts;
  const phase = phaseOf(view);
  const verification = session && openVerification(scene.ctx, session);
  return (
    <div className={styles.readout}>
      <Panel title={t("machine")}>
        <ul className={styles.phases}>
          {PHASES.map((each) => (
            <li key={each} aria-current={each === phase || undefined}>
              {t(`phases.${each}`)}
            </li>
          ))}
        </ul>
        <Values
          values={{
            failures: `${failures} / ${scene.ctx.config.MFA_MAX_ATTEMPTS}`,
            lockouts,
            lockedUntil: lockedUntil > scene.ctx.now() ? <ClockTime at={lockedUntil} /> : null,
            firstOffered: verification?.firstOffered,
            passed: verification?.passed.join(", "),
          }}
        />
      </Panel>
      <Panel title={t("session")}>
        <Values
          values={{
            state: session?.state ?? "anonymous",
            role: profile.account.role,
            mfaLevel: session?.mfaLevel,
            mfaAt: session?.mfaAt && <ClockTime at={session.mfaAt} />,
            factorTypes: session?.factorTypes.join(", "),
            factorFallback: session && String(session.factorFallback),
            returnTo: verification?.returnTo,
          }}
        />
      </Panel>
      <Panel title={t("events")} aside={t("newestFirst")}>
        <ol className={styles.events} tabIndex={0} aria-label={t("events")}>
          {events.toReversed().map((event) => (
            <EventLine key={event.sequence} event={event} />
          ))}
        </ol>
      </Panel>
    </div>
  );
}

function Values({ values }: { values: Record<string, ReactNode> }) {
  return (
    <dl className={styles.values}>
      {Object.entries(values).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value === "" ? "—" : (value ?? "—")}</dd>
        </div>
      ))}
    </dl>
  );
}

async function EventLine({ event }: { event: StoredEvent }) {
  const t = await getTranslations("events");
  const { outcome, factorType, factorFallback, details, timestamp } = event;
  const notes = Object.entries({ ...details, factorFallback: factorFallback || "" }).flatMap(
    ([name, value]) => (String(value) ? `${name}=${String(value)}` : []),
  );
  return (
    <li>
      <ClockTime at={timestamp} />
      <span>{t(outcome)}</span>
      <code>
        <b>{outcome}</b> {[factorType, ...notes].filter(Boolean).join(" ")}
      </code>
    </li>
  );
}
