// A "trip" is one journey of the browser to a provider and back. Its purpose is stored here, as a flow. The provider
// sees only `state`, which is a random name for that flow.
import { openSession } from "#lib/mfa/pipeline/open-session";
import type { Context } from "#lib/model/context";
import { leadingTo, safePath, withQuery } from "#lib/model/paths";
import { hasRunOut } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";
import type { SsoProvider } from "#lib/platform/sso-providers";
import { keepBrowserSecret, readBrowserSecret } from "#lib/session/cookies";
import { tripInState } from "#lib/session/earlier-releases";
import { currentVisit } from "#lib/session/load";
import { withVerificationId } from "#lib/session/verifications";
import { countFailure, secondsToWait, ssoThrottle } from "#lib/throttle/back-off";
import { ipBudget, spend } from "#lib/throttle/budget";
import { flowStore } from "../flows.ts";
import { errorCodeOf } from "./discovery.ts";
import { accountFor, linkToOwner } from "./identities.ts";
import { passStepUp } from "./pass-step-up.ts";
import { postedName } from "./posted-answer.ts";
import {
  authorizationUrl,
  explainFault,
  findProvider,
  redeemAnswer,
  type Assertion,
  type Checks,
} from "./provider.ts";

export const SSO_PROBLEMS = [
  "unavailable",
  "denied",
  "expired",
  "throttled",
  "unverified",
  "unvouched",
  "taken",
  "mailboxOnly",
  "unlinked",
  "signUpClosed",
  "linkedElsewhere",
] as const;

type Problem = (typeof SSO_PROBLEMS)[number];

export const LINKED_PATH = "/account/sso";

/** Holds the browser's secret. With a trip's `state` it opens that trip, so each tab can have its own. */
const COOKIE = "sso";

interface Trip {
  providerId: string;
  returnTo: string;
  startedAt: number;
  /** The step-up whose screen the reader set out from. */
  verificationId?: string;
  /** Set if the trip signs nobody in, and links the identity to the account of this session. */
  linkToSession?: string;
}

interface TripOptions extends Partial<Pick<Trip, "providerId" | "linkToSession">> {
  /** Asks the provider not to reuse its own session. */
  afresh?: boolean;
}

function problemPath(problem: Problem, trip: Pick<Trip, "providerId"> & Partial<Trip>): string {
  const page = trip.linkToSession ? LINKED_PATH : leadingTo("/sign-in/sso", trip.returnTo);
  return withQuery(page, { problem, provider: trip.providerId || undefined });
}

/** Where to send the browser: to the provider, or to a page that says why not. */
export async function beginSso(ctx: Context, returnTo: unknown, options: TripOptions = {}): Promise<string> {
  const { providerId = "", linkToSession, afresh = false } = options;
  const { verificationId } = ctx.visitor;
  const trip = {
    providerId,
    returnTo: safePath(returnTo),
    startedAt: ctx.now(),
    verificationId,
    linkToSession,
  };
  const provider = findProvider(ctx.config, providerId);
  if (!provider) return problemPath("unavailable", trip);
  const mustWait = (await isThrottled(ctx)) || (await spend(ctx, [tripBudget(ctx)])) > 0;
  if (mustWait) return problemPath("throttled", trip);

  const state = randomToken();
  const url = await authorizationUrl(ctx.config, provider, checksFor(ctx, state), afresh).catch(
    (err: unknown) => logFault(ctx, provider, err, "the single sign-on provider could not be reached"),
  );
  if (!url) return problemPath("unavailable", trip);
  await tripStore(ctx, keepBrowserSecret(ctx, COOKIE), state).create(trip);
  return url;
}

/** Takes the answer that arrived at this provider's callback, and returns where to send the browser. */
export async function finishSso(ctx: Context, answer: URLSearchParams, providerId = ""): Promise<string> {
  const state = answer.get("state") ?? "";
  const trip = await readTrip(ctx, state);
  // There is no trip after Back, a reload or a second tab, once the sign-in has finished.
  if (!trip) return (await currentVisit(ctx)) ? "/verify-mfa" : problemPath("expired", { providerId });
  const provider = findProvider(ctx.config, providerId);
  // An answer at another provider's callback is refused before its code is sent to anyone.
  if (!provider || trip.providerId !== providerId) return problemPath("expired", trip);
  if (hasRunOut(ctx, trip)) return problemPath("expired", trip);
  if (await isThrottled(ctx)) return problemPath("throttled", trip);

  try {
    const redeemed = await redeemAnswer(ctx.config, provider, answer, checksFor(ctx, state));
    // The trip is deleted, so that one step-up cannot be used to link a second identity.
    await tripStore(ctx, readBrowserSecret(ctx, COOKIE) ?? "", state).change(() => ({
      next: null,
      result: null,
    }));
    const assertion = { ...redeemed, name: redeemed.name ?? postedName(ctx, answer) };
    return await (trip.linkToSession ? finishLinking : finishSignIn)(ctx, trip, assertion);
  } catch (err) {
    logFault(ctx, provider, err, "a single sign-on failed");
    const problem = explainFault(err);
    if (problem !== "unavailable") await countFailure(ctx, ssoThrottle(ctx));
    return problemPath(problem, trip);
  }
}

async function finishSignIn(ctx: Context, trip: Trip, assertion: Assertion): Promise<string> {
  const account = await accountFor(ctx, assertion);
  if (typeof account === "string") return problemPath(account, trip);
  const firstStep = { via: "sso", returnTo: trip.returnTo, ageSeconds: assertion.ageSeconds } as const;
  const result =
    (await passStepUp(withVerificationId(ctx, trip.verificationId), account, assertion)) ??
    (await openSession(ctx, account, firstStep));
  ctx.cookies.delete(COOKIE);
  if (result.outcome === "MFA_REQUIRED") return "/verify-mfa";
  return "redirectTo" in result ? result.redirectTo : problemPath("expired", trip);
}

async function finishLinking(ctx: Context, trip: Trip, assertion: Assertion): Promise<string> {
  const visit = await currentVisit(ctx);
  if (!visit || visit.session.id !== trip.linkToSession) return problemPath("expired", trip);
  const result = await linkToOwner(ctx, visit, assertion);
  return result === "linked"
    ? withQuery(LINKED_PATH, { linked: trip.providerId })
    : problemPath(result, trip);
}

const tripStore = (ctx: Context, secret: string, state: string) => flowStore<Trip>(ctx, "sso", secret, state);

/** How long the visitor's IP address must wait before it begins a trip. */
export const ssoWaitSeconds = (ctx: Context) => secondsToWait(ctx, [ssoThrottle(ctx), tripBudget(ctx)]);

const tripBudget = (ctx: Context) => ipBudget(ctx, "CAP_SSO_PER_ADDRESS");

const isThrottled = async (ctx: Context) => (await secondsToWait(ctx, [ssoThrottle(ctx)])) > 0;

const logFault = ({ log }: Context, { name }: SsoProvider, err: unknown, message: string) =>
  log.warn({ err, provider: name, providerError: errorCodeOf(err) }, message);

/**
 * Derives the nonce and the PKCE verifier from `state`, which is unique. That takes the site's keys, so nobody else
 * can.
 */
function checksFor({ keys }: Context, state: string): Checks {
  return { state, nonce: keys.hash("sso-nonce", state), verifier: keys.hash("sso-verifier", state) };
}

/** Null for a state that was forged, or made for another browser. */
async function readTrip(ctx: Context, state: string): Promise<Trip | null> {
  const secret = readBrowserSecret(ctx, COOKIE);
  if (!secret) return null;
  return tripInState(ctx, secret, state) ?? tripStore(ctx, secret, state).read();
}
