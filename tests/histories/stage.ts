import { randomUUID } from "node:crypto";
import { findProfile } from "#lib/accounts/profile";
import { runDueJobs } from "#lib/jobs/run";
import { memoryJar } from "#lib/model/context";
import { VERIFICATION_PARAM } from "#lib/model/paths";
import { loadConfig } from "#lib/platform/config";
import { readSessionCookie } from "#lib/session/cookies";
import { currentVisit } from "#lib/session/load";
import { withVerificationId } from "#lib/session/verifications";
import { FORM_FIELD } from "#lib/web/form-state";
import { RESUMED } from "#lib/web/resumption";
import { openRuntime } from "../../server/runtime.ts";
import { TEXTS_TO_PHONE } from "../support/accounts.ts";
import { registerRoundTripClient } from "../support/openid-round-trip.ts";
import { createMigratedDatabase } from "../support/postgres.ts";
import { SECRET_KEY } from "../support/world.ts";
import { controlDatabase } from "./database.ts";
import { follow } from "./model/follow.ts";
import { serving } from "./request.ts";

/** Low, so that a short history reaches every limit. */
const LIMITS = {
  MFA_MAX_ATTEMPTS: "3",
  MFA_FACTOR_ATTEMPTS: "4",
  MFA_FACTOR_FAILURE_LIMIT: "8",
  MFA_RECOVERY_CODES: "6",
  MFA_RESEND_SECONDS: "0",
  THROTTLE_PASSWORD_FAILURES: "2",
  THROTTLE_ADDRESS_FAILURES: "6",
};

/** The model expects a warning of every change, and does not know that a flood of them is summed up in one. */
const NO_FLOOD = { ...TEXTS_TO_PHONE, CAP_NOTICES_PER_ACCOUNT: "1000" };

/** The real services on a database of their own. All else that a history changes is in `state`. */
export async function openStage() {
  // With so few rows every plan is quick, so each statement is planned only once.
  const url = `${await createMigratedDatabase()}?options=-c%20plan_cache_mode%3Dforce_generic_plan`;
  const config = loadConfig({
    ...LIMITS,
    ...NO_FLOOD,
    DATABASE_URL: url,
    SECRET_KEYS: SECRET_KEY,
    LOG_LEVEL: "silent",
  });
  let state = { now: Date.UTC(2030, 0, 1, 12, 0, 10), messages: [], trouble: null };
  const runtime = await openRuntime(config, { now: () => state.now });
  const mail = async ({ to, subject, text }) => (state.messages.push({ to, subject, text }), "sent");
  const sms = ({ body }) => mail({ to: "the phone", subject: body, text: body });
  const services = { ...runtime.services, senders: { mail, sms } };
  const database = await controlDatabase(url);
  // All histories share the other site, because registering the first one makes an RSA key, which is slow.
  const { clientId } = await registerRoundTripClient(services);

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

  /** If trouble is due, it befalls the form first, and the form is sent again. */
  async function sendDespiteTrouble(browser, action, fields, stepUp) {
    const form = new FormData();
    for (const pair of Object.entries({ [FORM_FIELD.key]: randomUUID(), ...fields })) form.set(...pair);
    const trouble = state.trouble && state.trouble.formsBefore-- === 0 && state.trouble.kind;
    if (trouble === "lost answer") await send(structuredClone(browser), action, form, stepUp);
    if (trouble === "failed commit") {
      await database.failCommits(true);
      const first = await send(browser, action, form, stepUp).finally(() => database.failCommits(false));
      if (first.tone !== "error") return first;
    }
    return send(browser, action, form, stepUp);
  }

  const stage = {
    config,
    services,
    database,
    clientId,
    get state() {
      return state;
    },
    contextOf,
    advance: (seconds) => void (state.now += seconds * 1000),
    profile: () => findProfile(services.db, "id", state.accountId),
    visitOf: (browser) => currentVisit(contextOf(browser)),
    isIn: async (browser) => (await stage.visitOf(browser))?.session.state === "full",

    /** A browser as the model knows it. */
    async identify(browser) {
      const sessionId = (await readSessionCookie(contextOf(browser)))?.id;
      const { who, hasAskedForRecovery, jar } = browser;
      return { who, hasAskedForRecovery, sessionId, device: jar.get("device") };
    },
    /**
     * Everything that may change the account goes through here: it runs `work` as this browser, delivers the mail,
     * and lets the model judge what changed. `state.request` keeps what the model was shown.
     */
    async act(browser, work, intent) {
      const [before, since, sent] = [state.facts, state.factsAt, state.judgedMessages ?? 0];
      const answer = await work(contextOf(browser));
      state.facts = await database.facts(state.now);
      if (state.facts?.hasDueJobs) {
        await runDueJobs(services);
        state.facts = await database.facts(state.now);
      }
      Object.assign(state, { factsAt: state.now, judgedMessages: state.messages.length });
      const { password, mailboxes } = state[browser.who] ?? {};
      state.request = {
        ...{ browser: await stage.identify(browser), holds: { password, mailboxes }, intent },
        ...{ before: before ?? state.facts, after: state.facts, since, now: state.now },
        messages: state.messages.slice(sent),
      };
      follow(state.model, state.request);
      return answer;
    },
    /** Follows a link. No trouble befalls it, since a page that fails is simply loaded again. */
    get: (browser, handler) => stage.act(browser, () => send(browser, handler)),
    /** Sends a form. `stepUp` names the verification that it answers, and `intent` is for the model. */
    submit: (browser, action, fields = {}, { stepUp = null, intent = "" } = {}) =>
      stage.act(browser, () => sendDespiteTrouble(browser, action, fields, stepUp), intent),
    /** What a form does by itself once the step-up that interrupted it has been passed. */
    resume: (browser, action, form) =>
      stage.submit(browser, action, { [FORM_FIELD.id]: form, [FORM_FIELD.resume]: RESUMED.byItself }),

    /** What the newest mail to one of these addresses has for the pattern. */
    readMail(addresses, pattern) {
      const letter = state.messages.findLast(({ to, text }) => addresses.includes(to) && pattern.test(text));
      return letter && pattern.exec(letter.text)[1];
    },
    linkTo: (addresses, path) => stage.readMail(addresses, new RegExp(`${path}\\?token=([\\w.-]+)`)),

    save: async () => ({ rows: await database.save(), state: structuredClone(state) }),
    async restore(saved) {
      await database.restore(saved.rows);
      state = structuredClone(saved.state);
    },
    /** Runs `work`, and then puts everything back as it was, so that the history goes on as if nobody had tried. */
    async onCopy(work) {
      const saved = await stage.save();
      state.trouble = null;
      const result = await work();
      await stage.restore(saved);
      return result;
    },
    close: () => Promise.all([database.close(), runtime.close()]),
  };
  return stage;
}
