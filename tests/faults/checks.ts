import assert from "node:assert/strict";
import { eventsOf } from "#lib/audit/history";
import { verifyAudit } from "#lib/audit/verify";
import { translator } from "#lib/i18n/translator";
import { until } from "./faults.ts";

const QUICK_MS = 5000;

/** Which events call for which mail. */
const NOTICES = {
  lockout: ({ outcome }) => outcome === "LOCKOUT",
  "recovery-code-used": ({ outcome, factorType }) => outcome === "SUCCESS" && factorType === "RECOVERY_CODE",
  "new-device": ({ outcome, details }) => outcome === "SUCCESS" && details.reasons.includes("new-device"),
};

/** Throws at the first promise that was broken. Otherwise returns what it counted. */
export async function checkAftermath({ services, mail, lines }, load) {
  const { db, config } = services;
  const owed = [];
  let sessions = 0;

  for (const account of load.accounts) {
    const events = await eventsOf(db, account.id);
    const count = (wanted) => events.filter(({ outcome }) => outcome === wanted).length;
    const granted = await db.session.count({ where: { accountId: account.id, state: "full" } });
    const { letIn = 0, refreshed } = account;
    assert(granted <= 1 && letIn <= granted, `A code or passkey answer of ${account.id} was accepted twice`);
    assert.equal(count("SUCCESS"), granted, `A session of ${account.id} and its audit event do not match`);
    if ("toldWrong" in account) {
      assert.equal(count("INVALID_CODE"), config.MFA_MAX_ATTEMPTS, `The tries of ${account.id}`);
      assert(account.toldWrong < config.MFA_MAX_ATTEMPTS, `${account.id} was told of too many tries`);
    }
    if (refreshed !== undefined) {
      assert(refreshed <= 1, `A refresh token of ${account.id} got two different successors`);
      assert.equal(count("SITE_ENTERED"), 1, `The entry of ${account.id} into the site was not audited once`);
    }
    sessions += granted;
    for (const [kind, callsForIt] of Object.entries(NOTICES)) {
      const subject = translator("en")(`delivery.notices.${kind}.subject`, { paper: config.PAPER_NAME });
      if (events.some(callsForIt)) owed.push(`${account.email} ${subject}`);
    }
  }
  const byPasskey = await db.session.count({ where: { via: "passkey" } });
  const entered = await db.clientSession.count();
  assert(byPasskey > 0 && entered > 0 && owed.length > 0, "The load did not do all that it should");

  await until("every notification has arrived", 150, async () => {
    const arrived = new Set(mail.messages.map(({ to, subject }) => `${to} ${subject}`));
    return owed.every((notice) => arrived.has(notice));
  });

  let events = 0;
  for await (const checked of verifyAudit(services)) {
    assert.deepEqual(checked.breaks, []);
    events += checked.events;
  }
  assert(load.slowest503Ms < QUICK_MS, `A 503 took ${load.slowest503Ms} ms`);
  for (const line of lines) assert(line.startsWith('{"level"'), `Not a JSON line: ${line}`);
  return {
    sessions,
    byPasskey,
    entered,
    events,
    notices: owed.length,
    sentTwice: mail.messages.length - owed.length,
  };
}
