import { randomBytes, randomUUID } from "node:crypto";
import { createAccount } from "#lib/accounts/create";
import { insertFactor, type NewFactor } from "#lib/accounts/factors";
import { findProfile } from "#lib/accounts/profile";
import { issuePass } from "#lib/admin/pass";
import { createTotp, totpCode } from "#lib/mfa/factors/totp";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { verify } from "#lib/mfa/pipeline/verify";
import { learnFrom, observe } from "#lib/mfa/risk/signals";
import type { Profile } from "#lib/model/account";
import { SECOND } from "#lib/platform/time";
import { keepDeviceCookie } from "#lib/session/cookies";
import { CALM } from "./conditions.ts";
import { issueRecoveryCodes } from "./recovery-codes.ts";
import { discardScenes, type Sandbox } from "./sandboxes.ts";
import { SCENARIOS, type ScenarioId } from "./scenarios.ts";
import { readState, sceneFrom, sealedStateOf, type Scene } from "./scene.ts";
import { createSoftwareKey } from "./software-key.ts";

/** A scene starts over at this many audit events, so that no visitor can fill the database. */
export const MAX_EVENTS = 300;
/** From the range kept for fiction. */
const PHONE_NUMBER = "+12025550123";
/** A phone with notifications switched on. The scene's sender never reads it. */
const PUSH_SUBSCRIPTION = "{}";

/** The scenario as this visitor left it, or freshly set. */
export async function openScene(sandbox: Sandbox, scenario: ScenarioId): Promise<Scene> {
  const row = (await findScene(sandbox, scenario)) ?? (await setScene(sandbox, scenario));
  return sceneFrom(sandbox, { id: row.id, scenario, accountId: row.accountId }, readState(sandbox, row));
}

export async function profileOf({ ctx, accountId }: Scene): Promise<Profile> {
  const profile = await findProfile(ctx.db, "id", accountId);
  if (!profile) throw new Error("The scene has been discarded");
  return profile;
}

/**
 * In a sandbox the tester types no password. The real sign-in takes over from the point where the password is
 * accepted.
 */
export async function passFirstStep(scene: Scene, returnTo: unknown) {
  return openSession(scene.ctx, (await profileOf(scene)).account, { via: "password", returnTo });
}

export async function discardScene({ ctx, id }: Scene): Promise<void> {
  await ctx.db.$transaction((tx) => discardScenes(tx, { id }));
}

async function findScene({ id: sandboxId, db }: Sandbox, scenario: ScenarioId) {
  const row = await db.scene.findFirst({ where: { sandboxId, scenario } });
  if (!row) return null;
  if (await db.account.count({ where: { id: row.accountId, auditCount: { lt: MAX_EVENTS } } })) return row;
  await db.$transaction((tx) => discardScenes(tx, { id: row.id }));
  return null;
}

async function setScene(sandbox: Sandbox, scenario: ScenarioId) {
  const { conditions, destination, verifiedSecondsAgo, spentCodes, firstStep, withPass } =
    SCENARIOS[scenario];
  const { key, data } = createSoftwareKey();
  const scene = sceneFrom(
    sandbox,
    { id: randomUUID(), scenario, accountId: "" },
    {
      offsetMs: 0,
      conditions: { ...CALM, ...conditions },
      cookies: {},
      key,
      backupCodes: [],
      messages: [],
      marks: [],
      eventsBefore: 0,
      passed: false,
    },
  );
  const totp = createTotp();
  await createSceneAccount(sandbox, scene, [
    totp,
    { type: "WEBAUTHN", data },
    { type: "PUSH", data: {}, secret: PUSH_SUBSCRIPTION },
    { type: "SMS", data: {}, secret: PHONE_NUMBER },
    { type: "EMAIL", data: {} },
    await issueRecoveryCodes(scene, spentCodes),
  ]);

  const issued = withPass && (await issuePass(scene.ctx, { id: scene.accountId }));
  if (issued?.outcome === "issued") scene.edit((state) => (state.pass = issued.pass));
  if (!firstStep) await passFirstStep(scene, destination);
  if (verifiedSecondsAgo) {
    await verify(scene.ctx, { factorType: "TOTP", answer: totpCode(totp.secret, scene.ctx.now()) });
    scene.edit((state) => (state.offsetMs += verifiedSecondsAgo * SECOND));
  }
  const { auditCount } = (await profileOf(scene)).account;
  scene.edit((state) => (state.eventsBefore = auditCount));

  const { db } = sandbox;
  try {
    return await db.scene.update({
      where: { id: scene.id },
      data: { scenario, state: sealedStateOf(scene) },
    });
  } catch (error) {
    await discardScene(scene);
    // Another tab may have set the same scene first.
    const theirs = await findScene(sandbox, scenario);
    if (!theirs) throw error;
    return theirs;
  }
}

/** The scene's row is written with its account, so that no account can outlive its sandbox. */
async function createSceneAccount(sandbox: Sandbox, scene: Scene, factors: NewFactor[]): Promise<void> {
  const { ctx } = scene;
  const { role = "reader", preferred = "TOTP", newDevice, without = [] } = SCENARIOS[scene.scenario];
  const email = `tester.${randomBytes(5).toString("hex")}@sandbox.example`;
  keepDeviceCookie(ctx);
  await createAccount(ctx, { email, role, passwordHash: null }, async (change) => {
    const { account, tx } = change;
    scene.accountId = account.id;
    await tx.scene.create({
      data: { id: scene.id, sandboxId: sandbox.id, accountId: account.id, state: "" },
    });
    for (const factor of factors.filter(({ type }) => !without.includes(type)))
      await insertFactor(ctx, change, factor);
    change.update({
      ...learnFrom(account, await observe(ctx, account.id), ctx.now()),
      ...(newDevice && { knownDevices: [] }),
      preferredFactor: preferred,
    });
  });
}
