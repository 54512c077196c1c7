import { eventsOf, type StoredEvent } from "#lib/audit/history";
import { runDueJobs } from "#lib/jobs/run";
import { livePass } from "#lib/mfa/factors/help-desk-pass";
import { waitingPrompts, type WaitingPrompt } from "#lib/mfa/pipeline/push-prompts";
import type { Profile } from "#lib/model/account";
import { liveRecovery, startedRecovery } from "#lib/model/recovery";
import type { Session } from "#lib/model/session";
import { currentVisit } from "#lib/session/load";
import { tendAuthenticator } from "./authenticator.ts";
import { EXPECTATIONS, type Expectation } from "./expectations.ts";
import { guidanceFor, type Guidance } from "./guidance.ts";
import { profileOf } from "./open-scene.ts";
import type { Query } from "./paths.ts";
import type { Sandbox } from "./sandboxes.ts";
import { scenarioNamed, SCENARIOS, type ScenarioId } from "./scenarios.ts";
import { readState, type Scene } from "./scene.ts";
import { marksOf, methodOn, screenFor, type Screen } from "./screen.ts";

/** All that the simulator's page shows. */
export interface View {
  scene: Scene;
  screen: Screen;
  profile: Profile;
  session: Session | null;
  prompts: WaitingPrompt[];
  /** Oldest first. */
  events: StoredEvent[];
  expectations: { name: Expectation; met: boolean }[];
  /** Null once every expectation is met. */
  guidance: Guidance | null;
}

/** Brings the scene up to its clock, and notes what the tester is about to see. */
export async function viewScene(scene: Scene, query: Query): Promise<View> {
  const { ctx, accountId, state } = scene;
  // No worker watches the sandbox schema. Notices wait out a delivery outage here, as they would in its queue.
  if (!state.conditions.deliveryIsDown) await runDueJobs(ctx, accountId);
  const profile = await profileOf(scene);
  let screen = await screenFor(scene, query);
  if (methodOn(screen)) {
    const { offsetMs } = state;
    await tendAuthenticator(scene, profile);
    if (state.offsetMs !== offsetMs) screen = await screenFor(scene, query);
  }
  for (const mark of marksOf(scene, screen, profile.account.attempts.lockouts)) scene.mark(mark);

  const [visit, prompts, events] = await Promise.all([
    currentVisit(ctx),
    waitingPrompts(ctx, accountId),
    eventsOf(ctx.db, accountId),
  ]);
  const history = {
    events: events.filter(({ sequence }) => sequence > state.eventsBefore),
    marks: state.marks,
  };
  const expectations = SCENARIOS[scene.scenario].expects.map((name) => ({
    name,
    met: EXPECTATIONS[name](history),
  }));
  const due = expectations.find(({ met }) => !met);
  const recovery = recoveryStage(ctx, profile);
  const hasPass = livePass(ctx, profile.account) !== null;
  const guidance = due
    ? guidanceFor(due.name, { screen, conditions: state.conditions, recovery, hasPass })
    : null;
  if (!state.passed && !due) scene.edit((next) => (next.passed = true));
  await scene.save();
  return { scene, screen, profile, session: visit?.session ?? null, prompts, events, expectations, guidance };
}

function recoveryStage(ctx: Scene["ctx"], { account }: Profile) {
  if (startedRecovery(ctx, account)) return "started";
  return liveRecovery(ctx, account) ? "asked" : undefined;
}

export async function passedScenarios(sandbox: Sandbox): Promise<ScenarioId[]> {
  const rows = await sandbox.db.scene.findMany({ where: { sandboxId: sandbox.id } });
  return rows.flatMap((row) => {
    const scenario = scenarioNamed(row.scenario);
    return scenario && readState(sandbox, row).passed ? scenario : [];
  });
}
