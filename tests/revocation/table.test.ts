import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { changeRole, endSessions, resetMfa } from "#lib/admin/manage";
import { suspend } from "#lib/admin/suspend";
import { finishRecovery } from "#lib/enrolment/finish-recovery";
import { removeFactor } from "#lib/enrolment/manage-factors";
import { issueRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { dropLost } from "#lib/enrolment/replace-factor";
import { requestLink } from "#lib/links/request-link";
import { createTotp } from "#lib/mfa/factors/totp";
import { verify } from "#lib/mfa/pipeline/verify";
import { hashRecipient } from "#lib/model/job";
import { deleteAccount } from "#lib/personal-data/delete-account";
import { resetPassword } from "#lib/recovery/reset-password";
import { startRecovery } from "#lib/recovery/waiting";
import { WHAT_A_CHANGE_ENDS } from "#lib/revocation/table";
import * as staffMove from "#lib/self-service/email-change/staff-move";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { changePassword } from "#lib/self-service/change-password";
import { endOtherSessions } from "#lib/self-service/devices";
import { unlinkIdentity } from "#lib/self-service/identities";
import { deviceOf } from "#lib/session/cookies";
import { currentVisit } from "#lib/session/load";
import { askToMove, confirmMove, mailedToken, move, newAddress } from "../support/addresses.ts";
import { registerRoundTripClient } from "../support/openid-round-trip.ts";
import { askToRecover, beginNewApp } from "../support/recovery.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const PASSWORD = "seven herons read the late edition";

/** The manual's headings, in its order. */
const COLUMNS = {
  Sessions: "sessions",
  "Cookie copies": "cookieCopies",
  "Site tokens": "siteTokens",
  "Trusted devices": "trustedDevices",
  "Known devices": "knownDevices",
  Links: "links",
  "Set-ups": "setUps",
  Recovery: "recovery",
  Pass: "pass",
};

test("the manual shows the table, row for row", () => {
  const section = readFileSync("docs/security.md", "utf8")
    .split("## What a change ends")[1]
    .split("\n## ")[0];
  const cellsOf = (line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim());
  const [headings, , ...rows] = section.match(/^\|.*/gm).map(cellsOf);
  const shown = rows.map(([name, ...cells]) => [
    name.replaceAll("`", ""),
    Object.fromEntries(cells.map((cell, index) => [COLUMNS[headings[index + 1]], cell || undefined])),
  ]);
  expect(Object.fromEntries(shown)).toEqual(WHAT_A_CHANGE_ENDS);
});

const ownChange = ({ own, account }, work) => changeAccount(own, account.id, work);

/** Each row's change, made as the site makes it. */
const CHANGES = {
  "password-changed": ({ own, visit }) => changePassword(own, visit, PASSWORD),
  "password-reset": ({ own, resetToken }) => resetPassword(own, resetToken, PASSWORD),
  "factor-added": ({ own, visit }) => issueRecoveryCodes(own, visit),
  "factor-removed": ({ own, account, app }) => removeFactor(own, account.id, app.id),
  "lost-factor-removed": (scene) =>
    ownChange(scene, (change) => dropLost(scene.own, change, [scene.app], scene.visit.session)),
  "identity-unlinked": ({ own, visit }) => unlinkIdentity(own, visit, "an issuer"),
  "email-changed": async ({ own }) => confirmMove(own, await askToMove(world, own, newAddress())),
  "email-change-undone": ({ own, undoToken }) => undoEmailChange(own, undoToken),
  "recovery-finished": (scene) =>
    ownChange(scene, (change) => finishRecovery(scene.own, change, scene.visit.session, scene.app.id)),
  "end-all": ({ own, visit }) => endOtherSessions(own, visit),
  "signed-out-by-staff": ({ account }) => endSessions(world.browser(), account, "command"),
  "signed-out-by-support": ({ account }) => endSessions(world.browser(), account, "command", "support"),
  async "moved-by-staff"({ account }) {
    const [admin, to] = [await world.account({ role: "admin" }), newAddress()];
    await staffMove.askToMove(world.browser(), account, to, admin.id);
    await staffMove.confirmMove(world.browser(), await mailedToken(world, to, "/move"));
  },
  "mfa-reset": ({ account }) => resetMfa(world.browser(), account, "command"),
  "role-changed": ({ account }) => changeRole(world.browser(), account, "editor", "command"),
  suspended: ({ account }) => suspend(world.browser(), account, "command"),
  deleted: ({ account }) => deleteAccount(world.browser(), account.id, { by: "command" }),
};

/** An account that has one of everything that a change can end. */
async function furnishedAccount() {
  const { db } = world.services;
  const created = await world.account({ also: [createTotp()] });
  const own = await world.verified(created);
  const moved = await move(world, own);
  const known = { ...created, email: moved.to };
  const accountId = known.id;

  world.advance(30);
  const other = await world.partial(known);
  await verify(other, { factorType: "TOTP", answer: world.code(known), rememberDevice: true });
  await beginNewApp(world, other);
  const { clientId } = await registerRoundTripClient(world.services);
  const sessionIds = [(await world.session(own)).id, (await world.session(other)).id];
  const now = new Date(world.now());
  for (const sessionId of sessionIds) {
    const ids = { id: randomUUID(), grantId: randomUUID(), sessionId, clientId, accountId };
    await db.clientSession.create({ data: { ...ids, authenticatedAt: now } });
  }
  await db.identity.create({ data: { issuer: "an issuer", subject: accountId, accountId, createdAt: now } });
  await db.account.update({
    where: { id: accountId },
    data: { pass: { expiresAt: world.now() + 3_600_000 } },
  });
  await requestLink(other, { purpose: "reset", email: known.email, returnTo: "/" });
  await staffMove.askToMove(world.browser(), known, newAddress(), randomUUID());
  const asker = world.browser();
  await askToRecover(asker, known);
  await startRecovery(asker, await mailedToken(world, known.email, "/recover/start"));

  const visit = await currentVisit(own);
  return {
    ...{ own, other, visit, sessionIds, account: visit.account, copy: world.copyOf(own) },
    app: visit.factors.find(({ type }) => type === "TOTP"),
    partialId: (await world.session(await world.partial(known))).id,
    resetToken: await mailedToken(world, known.email, "/reset-password"),
    undoToken: moved.undo,
  };
}

/** What is gone, in the table's own words. */
async function whatEnded({ own, other, copy, account: { id, email }, sessionIds, partialId }) {
  const { db, keys } = world.services;
  const { account, factors = [] } = (await findProfile(db, "id", id)) ?? {};
  const allIf = (isGone) => (isGone ? "all" : undefined);
  const extent = ([ownIsGone, otherIsGone]) => (otherIsGone ? (ownIsGone ? "all" : "others") : undefined);
  const lacks = async (table, where) => (await db[table].count({ where })) === 0;
  const eachSession = (isGone) => Promise.all(sessionIds.map(isGone));
  return {
    sessions:
      extent(await eachSession((each) => lacks("session", { id: each }))) ??
      ((await lacks("session", { id: partialId })) ? "unfinished" : undefined),
    siteTokens: extent(await eachSession((sessionId) => lacks("clientSession", { sessionId }))),
    cookieCopies: allIf(!(await currentVisit(copy))),
    trustedDevices: allIf(await lacks("trustedDevice", { accountId: id })),
    knownDevices: extent(
      [own, other].map((browser) => !account?.knownDevices.includes(deviceOf(browser, id))),
    ),
    links: (await lacks("link", { recipientHash: hashRecipient(keys, email) }))
      ? (allIf(await lacks("addressChange", { accountId: id, afterEvent: null })) ?? "own")
      : undefined,
    setUps: allIf(factors.every(({ status }) => status !== "pending")),
    recovery: allIf(!account?.recovery),
    pass: allIf(!account?.pass),
  };
}

test.each(Object.keys(WHAT_A_CHANGE_ENDS))("%s ends what its row says, and nothing else", async (name) => {
  const scene = await furnishedAccount();
  expect(await whatEnded(scene)).toEqual({});
  await CHANGES[name](scene);
  expect(await whatEnded(scene)).toEqual(WHAT_A_CHANGE_ENDS[name]);
});
