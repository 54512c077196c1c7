import type { Scene as SceneRow } from "#lib/generated/client";
import type { Context } from "#lib/model/context";
import type { Sender } from "#lib/model/senders";
import type { Config } from "#lib/platform/config";
import { createKeys, createVault, type Keys } from "#lib/platform/keys";
import { createMetrics } from "#lib/platform/metrics";
import { settingsSchema } from "#lib/platform/settings";
import { DAY, SECOND } from "#lib/platform/time";
import { locate, PLACES, USER_AGENTS } from "./conditions.ts";
import type { Sandbox } from "./sandboxes.ts";
import { SCENARIOS, type ScenarioId } from "./scenarios.ts";
import type { Mark, Message, SceneState } from "./scene-state.ts";

const MESSAGES_KEPT = 12;
const DEFAULTS = settingsSchema.parse({});
/** A scene counts its events here, so that they stay out of the site's real metrics. */
const UNPUBLISHED_METRICS = createMetrics();

type Edit = (state: SceneState) => void;

export interface Scene {
  id: string;
  scenario: ScenarioId;
  accountId: string;
  /** What the real pipeline is given in place of the real world. */
  ctx: Context;
  state: Readonly<SceneState>;
  edit(change: Edit): void;
  mark(mark: Mark): void;
  save(): Promise<void>;
}

/** A scene's cookies, secrets and hashes mean nothing to the real site, or to another scene. */
function keysOf({ host }: Sandbox, sceneId: string): Keys {
  const secret = host.keys.hash("scene", sceneId);
  return createKeys(createVault([secret]), secret);
}

const sealState = (keys: Keys, state: SceneState) => keys.seal(JSON.stringify(state), "scene");
const openState = (keys: Keys, sealed: string) => JSON.parse(keys.open(sealed, "scene")) as SceneState;

export const sealedStateOf = ({ ctx, state }: Scene) => sealState(ctx.keys, state);

export const readState = (sandbox: Sandbox, row: SceneRow) => openState(keysOf(sandbox, row.id), row.state);

export function sceneFrom(
  sandbox: Sandbox,
  identity: Pick<Scene, "id" | "scenario" | "accountId">,
  state: SceneState,
): Scene {
  const { id, scenario } = identity;
  const keys = keysOf(sandbox, id);
  const unsaved: Edit[] = [];

  function edit(change: Edit): void {
    change(state);
    unsaved.push(change);
  }

  function mark(added: Mark): void {
    if (!state.marks.includes(added)) edit((next) => (next.marks = [...new Set([...next.marks, added])]));
  }

  /** The edits are made again on the row as it stands, so that two tabs do not undo each other's. */
  async function save(): Promise<void> {
    const edits = unsaved.splice(0);
    if (edits.length === 0) return;
    await sandbox.db.$transaction(async (tx) => {
      const [row] = await tx.$queryRaw<SceneRow[]>`SELECT * FROM scenes WHERE id = ${id}::uuid FOR UPDATE`;
      if (!row) return;
      const latest = openState(keys, row.state);
      for (const change of edits) change(latest);
      await tx.scene.update({ where: { id }, data: { state: sealState(keys, latest) } });
    });
  }

  const ctx = simulatedContext(sandbox, scenario, keys, { state, edit });
  return { ...identity, ctx, state, edit, mark, save };
}

function simulatedContext(
  { host, db }: Sandbox,
  scenario: ScenarioId,
  keys: Keys,
  { state, edit }: Pick<Scene, "state" | "edit">,
): Context {
  const now = () => host.now() + state.offsetMs;
  const recorder =
    <Sent>(read: (sent: Sent) => Omit<Message, "at">): Sender<Sent> =>
    async (sent) => {
      if (state.conditions.deliveryIsDown) return "failed";
      const message = { ...read(sent), at: now() };
      edit((next) => (next.messages = [message, ...next.messages].slice(0, MESSAGES_KEPT)));
      return "sent";
    };

  return {
    config: simulatedConfig(host.config, scenario),
    theme: host.theme,
    paper: host.paper,
    db,
    keys,
    now,
    locate,
    log: host.log.child({}, { level: "silent" }),
    metrics: UNPUBLISHED_METRICS,
    jobHandlers: host.jobHandlers,
    hashQueue: host.hashQueue,
    senders: {
      mail: recorder(({ subject, text }) => ({ channel: "mail", subject, text })),
      sms: recorder(({ body }) => ({ channel: "sms", text: body })),
      push: recorder(({ payload }) => ({ channel: "push", subject: payload.title, text: payload.body })),
    },
    visitor: {
      ip: PLACES[state.conditions.place].ip,
      userAgent: USER_AGENTS[state.conditions.browser],
      locale: host.visitor.locale,
      get verificationId() {
        return state.verificationId;
      },
    },
    cookies: {
      get: (name) => state.cookies[name],
      set: (name, value) => edit(({ cookies }) => (cookies[name] = value)),
      delete: (name) => edit(({ cookies }) => (cookies[name] = undefined)),
    },
  };
}

/** The default policy rather than this site's, since the scenarios quote its numbers. */
function simulatedConfig(site: Config, scenario: ScenarioId): Config {
  const { APP_URL, PAPER_NAME, SUPPORT_CONTACT, TIME_ZONE, mode, hostname } = site;
  return {
    ...DEFAULTS,
    ...{ APP_URL, PAPER_NAME, SUPPORT_CONTACT, TIME_ZONE, mode, hostname },
    ssoProviders: [],
    MFA_MAX_ATTEMPTS: 3,
    // A tester who reads slowly, or travels in time, should not be thrown out.
    ...(!SCENARIOS[scenario].goesStale && { MFA_PARTIAL_SESSION_SECONDS: DAY / SECOND }),
    RISK_DENY_LIST: [PLACES.blocked.ip],
  };
}
