import type { AccountPatch } from "#lib/accounts/commit";
import { awaitsFirstSignIn, FIRST_DEVICE } from "#lib/accounts/imported/first-sign-in";
import type { Account } from "#lib/model/account";
import { browserOf, isSameBrowser } from "#lib/model/browser";
import type { Context } from "#lib/model/context";
import { distanceKm } from "#lib/model/place";
import type { RiskDecision, Surroundings } from "#lib/model/risk";
import { isInRanges } from "#lib/platform/ip";
import { HOUR } from "#lib/platform/time";
import { deviceOf } from "#lib/session/cookies";
import { decideRisk } from "./decision.ts";

const KNOWN_DEVICES = 20;

export async function observe(ctx: Context, accountId: string): Promise<Surroundings> {
  const { ip, userAgent } = ctx.visitor;
  return {
    browser: browserOf(userAgent),
    place: ip ? await ctx.locate(ip) : null,
    device: deviceOf(ctx, accountId),
  };
}

export function weighRisk(
  ctx: Context,
  account: Account,
  seen: Surroundings,
  expectedBrowser: string,
): RiskDecision {
  const { ip } = ctx.visitor;
  const last = account.lastSighting;
  const decision = decideRisk(
    {
      newDevice: !account.knownDevices.includes(seen.device) && !awaitsFirstSignIn(account),
      browserChanged: !isSameBrowser(seen.browser, expectedBrowser),
      ipDenied: ip !== null && isInRanges(ip, ctx.config.RISK_DENY_LIST),
      travel: last && seen.place && { km: distanceKm(last, seen.place), hours: (ctx.now() - last.at) / HOUR },
    },
    ctx.config,
  );
  if (!last || !seen.place || !decision.reasons.includes("impossible-travel")) return decision;
  return { ...decision, trip: { lastPlace: last.name, place: seen.place.name } };
}

/** Remembers the device and place of a completed sign-in, so that they do not raise the risk again. */
export function learnFrom(account: Account, seen: Surroundings, now: number): AccountPatch {
  const known = account.knownDevices.filter((device) => device !== FIRST_DEVICE);
  return {
    knownDevices: [...new Set([seen.device, ...known])].slice(0, KNOWN_DEVICES),
    lastSighting: seen.place ? { ...seen.place, at: now } : account.lastSighting,
  };
}
