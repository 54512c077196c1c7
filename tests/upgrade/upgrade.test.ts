import { createPrivateKey } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { findApiKey } from "#lib/admin/api/keys";
import { verifyRoll } from "#lib/audit/roll";
import { verifyAudit } from "#lib/audit/verify";
import { vapidKeys } from "#lib/delivery/push-services";
import { pairingsOfPhone } from "#lib/enrolment/approver";
import { verify } from "#lib/mfa/pipeline/verify";
import { FACTOR_TYPES } from "#lib/model/factor-types";
import { readMigrations } from "#lib/platform/database/migrate";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { signIn } from "#lib/sign-in/password";
import { requireEveryKey } from "#lib/upkeep/key-rotation";
import { PHONE } from "../support/accounts.ts";
import { oldAppCode } from "../support/exports.ts";
import { ANSWERS } from "../support/factors.ts";
import { redeemRefreshToken } from "../support/openid-round-trip.ts";
import { askToRecover } from "../support/recovery.ts";
import { decodeJwt } from "../support/relying-party.ts";
import { softwareKey, tryPasskey } from "../support/security-key.ts";
import { signInByCode } from "../support/sign-in-code.ts";
import { createDatabase, useWorld } from "../support/world.ts";
import { loadDump } from "./dump.ts";
import { withProvider } from "./neighbours.ts";

const DUMPS = readdirSync(import.meta.dirname).filter((name) => /^dump-.*\.json$/.test(name));

describe.each(DUMPS)("after an upgrade from %s", (name) => {
  const { settings, held, database } = JSON.parse(readFileSync(path.join(import.meta.dirname, name), "utf8"));
  beforeAll(async () => {
    settings.DATABASE_URL = await createDatabase();
    await loadDump(settings.DATABASE_URL, database);
  });
  const world = useWorld(settings);
  const storedTypes = FACTOR_TYPES.filter((type) => database.tables.factors.some((row) => row.type === type));

  const storedKey = () =>
    softwareKey(world.services.config, {
      id: Buffer.from(held.key.id, "base64url"),
      privateKey: createPrivateKey({ format: "jwk", key: held.key.privateKey }),
      counts: false,
    });
  const { id } = held.account;
  const tryKeyAlone = () => tryPasskey(world.browser(), { id, key: storedKey() });

  test("no migration of that release has changed, and its keys are enough", async () => {
    const checksums = readMigrations().map(({ name, checksum }) => [name, checksum]);
    expect(Object.fromEntries(checksums)).toMatchObject(database.migrations);
    await requireEveryKey(world.services);
  });

  test.runIf(held.site)(
    "another site's secret and refresh token still work, under the same signing key",
    async () => {
      const { client, tokens } = held.site;
      // The provider's library reads the machine's clock.
      vi.useFakeTimers({ toFake: ["Date"], now: decodeJwt(tokens.id_token).iat * 1000 });
      onTestFinished(() => vi.useRealTimers());
      const { id_token } = await withProvider(world.runtime, (origin) =>
        redeemRefreshToken(origin, client, tokens.refresh_token),
      );
      expect(decodeJwt(id_token)).toMatchObject({ sub: id, acr: "urn:presspass:strong" });
      expect(decodeJwt(id_token, 0)).toEqual(decodeJwt(tokens.id_token, 0));
    },
  );

  test("a session is still open, a device still trusted, and a waiting notice is sent", async () => {
    const browser = world.browser({ jar: new Map(held.cookies) });
    expect(await world.session(browser)).toMatchObject({ state: "full", mfaLevel: "strong" });
    const waiting = database.tables.pending_jobs.filter(({ accountId }) => accountId === id);
    expect(waiting).not.toEqual([]);
    expect(await world.mailTo(held.account)).toHaveLength(waiting.length);
    expect(await signIn(browser, held.account)).toMatchObject({ outcome: "SUCCESS", mfaLevel: "basic" });
  });

  test("a used recovery code stays used", async () => {
    const answer = { factorType: "RECOVERY_CODE", answer: held.account.recoveryCodes[0] };
    expect(await verify(await world.partial(held.account), answer)).toMatchObject({
      outcome: "REPLAYED_CODE",
    });
  });

  test("a key that has never shown its PIN beside the password does not sign in alone", async () => {
    const { data } = database.tables.factors.find(({ type }) => type === "WEBAUTHN");
    expect((await tryKeyAlone()).passkey).toBe(data.verifiesUser ? undefined : "first-use");
  });

  test.each(storedTypes)("%s still signs in", async (factorType) => {
    const [phone] = await pairingsOfPhone(world.browser({ jar: new Map(held.phone.cookies) }));
    const account = {
      ...held.account,
      recoveryCodes: held.account.recoveryCodes.slice(1),
      key: storedKey(),
      phone,
    };
    const browser = await world.partial(account);
    const answer = await ANSWERS[factorType].right(world, account, browser);
    expect(await verify(browser, { factorType, answer })).toMatchObject({ outcome: "SUCCESS" });
  });

  test("having shown it, the key is a passkey", async () => {
    expect(await tryKeyAlone()).toMatchObject({ outcome: "SUCCESS", mfaLevel: "strong" });
  });

  test("messages went where they used to, and the pruned audit chain has grown intact", async () => {
    expect(world.sent.sms).toMatchObject([{ to: PHONE }]);
    expect(world.sent.push).toMatchObject([{ subscription: held.phone.subscription }]);
    expect(vapidKeys(world.services.keys).publicKey).toBe(held.phone.vapidKey);
    const { accounts } = database.tables;
    expect(accounts.find((row) => row.id === id).auditAnchor).not.toBeNull();
    expect(await Array.fromAsync(verifyAudit(world.services))).toMatchObject([
      { accounts: accounts.length, breaks: [] },
    ]);
  });

  test.runIf(held.others)(
    "an import, a suspension, a deletion, an undo link and a recovery all stand",
    async () => {
      const { imported, suspended, undo, undoneAs = "undone", recovering } = held.others;
      const answer = { factorType: "TOTP", answer: oldAppCode(world.now()) };
      expect(await verify(await world.partial(imported), answer)).toMatchObject({ outcome: "SUCCESS" });
      expect(await signIn(world.browser(), suspended)).toMatchObject({ outcome: "ACCOUNT_SUSPENDED" });
      expect(await verifyRoll(world.services)).toMatchObject({ deleted: 1 });
      expect(await undoEmailChange(world.browser(), undo)).toBe(undoneAs);
      // The wait that it was promised, which may be shorter than today's.
      const { readyAt } = database.tables.accounts.find((row) => row.id === recovering.account.id).recovery;
      world.advance((readyAt - world.now()) / 1000);
      const browser = world.browser({ jar: new Map(recovering.cookies) });
      expect(await askToRecover(browser, recovering.account)).toMatchObject({ outcome: "OPENED" });
    },
  );

  test.runIf(held.others?.member)(
    "a reader with no password keeps their details, and an API key works",
    async () => {
      const { member, apiKey } = held.others;
      expect((await signInByCode(world, member)).result).toMatchObject({ outcome: "SUCCESS" });
      const { account } = await findProfile(world.services.db, "email", member.email);
      expect(account).toMatchObject({ ...member, externalId: member.subject });
      expect(await findApiKey(world.services, apiKey)).toMatchObject({ name: "Billing" });
    },
  );

  test("its account is on the roll, so deleting it in SQL shows", async () => {
    expect(await verifyRoll(world.services)).toMatchObject({ missing: [], addsUp: true });
    await world.services.db.account.delete({ where: { id } });
    expect((await verifyRoll(world.services)).missing).toEqual([{ accountId: id, kind: "no-tombstone" }]);
  });
});
