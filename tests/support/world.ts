import { afterAll, beforeAll } from "vitest";
import { eventsOf } from "#lib/audit/history";
import { runDueJobs } from "#lib/jobs/run";
import { totpCode } from "#lib/mfa/factors/totp";
import { verify } from "#lib/mfa/pipeline/verify";
import { memoryJar } from "#lib/model/context";
import { loadConfig } from "#lib/platform/config";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { openRuntime } from "../../server/runtime.ts";
import { makeAccount, TEXTS_TO_PHONE, USER_AGENTS, wrongCodeFor } from "./accounts.ts";
import { createMigratedDatabase } from "./postgres.ts";

export { createDatabase } from "./postgres.ts";

export const SECRET_KEY = "a key for tests of more than 32 characters";

/** The real services on a database of their own, with a clock that stands still and senders that record. */
export function useWorld(env = {}) {
  let now = Date.UTC(2030, 0, 1, 12, 0, 10);
  let browsers = 0;
  const record = (list) => async (message) =>
    world.deliveryIsDown ? "failed" : (list.push(message), "sent");

  const world = {
    runtime: null,
    services: null,
    logs: [],
    sent: { mail: [], sms: [], push: [] },
    deliveryIsDown: false,
    now: () => now,
    advance: (seconds) => void (now += seconds * 1000),
    account: (options) => makeAccount(world.services, options),
    code: (account, offsetSeconds = 0) => totpCode(account.totpSecret, now + offsetSeconds * 1000),
    wrongCode: (account) => wrongCodeFor((offset) => world.code(account, offset)),
    events: (account) => eventsOf(world.services.db, account.id),
    outcomes: async (account) => (await world.events(account)).map(({ outcome }) => outcome),

    /** A context with its own cookies and, unless given one, its own private address. */
    browser({ ip = "", userAgent = USER_AGENTS.chrome, locale = "en", jar = new Map() } = {}) {
      ip ||= `10.0.${++browsers >> 8}.${browsers & 255}`;
      return { ...world.services, visitor: { ip, userAgent, locale }, cookies: memoryJar(jar), jar };
    },
    /** A second tab, or a request already on its way: the same browser, with its cookies as they are now. */
    copyOf: ({ visitor, jar }, changes = {}) => world.browser({ ...visitor, jar: new Map(jar), ...changes }),
    /** A browser that has given the password. */
    async partial(account, options) {
      const browser = world.browser(options);
      await signIn(browser, account);
      return browser;
    },
    /** A browser that has given the password and an authenticator code. The clock moves on one code. */
    async verified(account, options) {
      world.advance(30);
      const browser = await world.partial(account, options);
      await verify(browser, { factorType: "TOTP", answer: world.code(account) });
      return browser;
    },
    /** The browser's live session, if it has one. */
    session: async (browser) => (await currentVisit(browser))?.session,
    /** Runs the account's due jobs, and returns all its mail so far. */
    async mailTo({ id, email }) {
      await runDueJobs(world.services, id);
      return world.sent.mail.filter(({ to }) => to === email);
    },
  };

  beforeAll(async () => {
    const config = loadConfig({
      DATABASE_URL: env.DATABASE_URL ?? (await createMigratedDatabase()),
      SECRET_KEYS: SECRET_KEY,
      ...TEXTS_TO_PHONE,
      ...env,
    });
    const logTo = { write: (line) => world.logs.push(line) };
    world.runtime = await openRuntime(config, { now: world.now, logTo });
    const { mail, sms, push } = world.sent;
    world.services = {
      ...world.runtime.services,
      senders: { mail: record(mail), sms: record(sms), push: record(push) },
    };
  });
  afterAll(() => world.runtime?.close());
  return world;
}
