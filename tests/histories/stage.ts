import { randomUUID } from "node:crypto";
import { findProfile } from "#lib/accounts/profile";
import { runDueJobs } from "#lib/jobs/run";
import { memoryJar } from "#lib/model/context";
import { VERIFICATION_PARAM } from "#lib/model/paths";
import { loadConfig } from "#lib/platform/config";
import { currentVisit } from "#lib/session/load";
import { withVerificationId } from "#lib/session/verifications";
import { FORM_FIELD } from "#lib/web/form-state";
import { RESUMED } from "#lib/web/resumption";
import { openRuntime } from "../../server/runtime.ts";
import { createDatabase, SECRET_KEY } from "../support/world.ts";
import { controlDatabase } from "./database.ts";
import { serving } from "./request.ts";

/** Low, so that a short history reaches every limit. */
const LIMITS = {
  MFA_MAX_ATTEMPTS: "3",
  MFA_FACTOR_ATTEMPTS: "4",
  MFA_FACTOR_FAILURE_LIMIT: "8",
  MFA_RECOVERY_CODES: "3",
  MFA_RESEND_SECONDS: "0",
  THROTTLE_PASSWORD_FAILURES: "2",
  THROTTLE_ADDRESS_FAILURES: "6",
};

/** The real services on a database of their own. All else that a history changes is in `state`. */
export async function openStage() {
  const url = await createDatabase();
  const DATABASE_URL = `${url}?options=-c%20synchronous_commit%3Doff`;
  const config = loadConfig({ ...LIMITS, DATABASE_URL, SECRET_KEYS: SECRET_KEY, LOG_LEVEL: "silent" });
  let state = { now: Date.UTC(2030, 0, 1, 12, 0, 10), mail: [], trouble: null };
  const runtime = await openRuntime(config, { now: () => state.now });
  const mail = async ({ to, text }) => (state.mail.push({ to, text }), "sent");
  const services = { ...runtime.services, senders: { mail } };
  const database = await controlDatabase(url);

  const contextOf = ({ ip, userAgent, jar }, stepUp) =>
    withVerificationId(
      { ...services, visitor: { ip, userAgent, locale: "en" }, cookies: memoryJar(jar) },
      stepUp,
    );

  /** `to` is where the answer leads, and `stepUp` the verification that it names. */
  async function send(browser, action, form, stepUp) {
    try {
      return await serving.run(contextOf(browser, stepUp), () => action({}, form));
    } catch (error) {
      if (!error.digest?.startsWith("NEXT_REDIRECT")) throw error;
      const to = new URL(error.digest.split(";")[2], config.APP_URL);
      return { to, stepUp: to.searchParams.get(VERIFICATION_PARAM) };
    }
  }

  const stage = {
    config,
    services,
    database,
    get state() {
      return state;
    },
    contextOf,
    advance: (seconds) => void (state.now += seconds * 1000),
    profile: () => findProfile(services.db, "id", state.accountId),
    visitOf: (browser) => currentVisit(contextOf(browser)),
    isIn: async (browser) => (await stage.visitOf(browser))?.session.state === "full",

    /** Follows a link. No trouble befalls it, since a page that fails is simply loaded again. */
    get: (browser, handler) => send(browser, handler),
    /** Sends a form. If trouble is due, that befalls it first, and it is sent again. */
    async submit(browser, action, fields = {}, stepUp = null) {
      const form = new FormData();
      const key = randomUUID();
      for (const pair of Object.entries({ [FORM_FIELD.key]: key, ...fields })) form.set(...pair);
      const trouble = state.trouble && state.trouble.formsBefore-- === 0 && state.trouble.kind;
      if (trouble === "lost answer") await send(structuredClone(browser), action, form, stepUp);
      if (trouble === "failed commit") {
        await database.failCommits(true);
        const first = await send(browser, action, form, stepUp).finally(() => database.failCommits(false));
        if (first.tone !== "error") return first;
      }
      return send(browser, action, form, stepUp);
    },
    /** What a form does by itself once the step-up that interrupted it has been passed. */
    resume: (browser, action, form) =>
      stage.submit(browser, action, { [FORM_FIELD.id]: form, [FORM_FIELD.resume]: RESUMED.byItself }),

    /** What the newest mail to one of these addresses has for the pattern. */
    async readMail(addresses, pattern) {
      await runDueJobs(services);
      const letter = state.mail.findLast(({ to, text }) => addresses.includes(to) && pattern.test(text));
      return letter && pattern.exec(letter.text)[1];
    },
    linkTo: (addresses, path) => stage.readMail(addresses, new RegExp(`${path}\\?token=([\\w.-]+)`)),

    save: async () => ({ rows: await database.save(), state: structuredClone(state) }),
    async restore(saved) {
      await database.restore(saved.rows);
      state = structuredClone(saved.state);
    },
    close: () => Promise.all([database.close(), runtime.close()]),
  };
  return stage;
}
