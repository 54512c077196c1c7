// Answers "Why can't this person get in?". It calls the same functions as sign-in does, so the two cannot disagree.
import { earlierEmailOf, findEmailChanges, isConfirmed } from "#lib/accounts/email-changes";
import { hasWorkingPassword } from "#lib/accounts/voided-password";
import { latestDeliveries, type Delivery } from "#lib/delivery/deliveries";
import { livePass } from "#lib/mfa/factors/help-desk-pass";
import { reachOf } from "#lib/mfa/factors/key-traits";
import type { KeyData } from "#lib/mfa/factors/webauthn-ceremony";
import { offeredMethods } from "#lib/mfa/pipeline/offers";
import type { Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { owedFactor } from "#lib/model/factor-policy";
import type { Method } from "#lib/model/factor-types";
import { activeOfType, hasMfa, realFactors } from "#lib/model/holdings";
import { startedRecovery } from "#lib/model/recovery";
import { canSignInByCode, codeShowsAll } from "#lib/model/sign-in-code";
import { isSameIssuer } from "#lib/platform/sso-providers";
import { SECOND } from "#lib/platform/time";
import type { Cause } from "./causes.ts";
import { isStillInvited } from "./invite.ts";
import { lastFailedAttempt } from "./last-attempt.ts";
import { waitsOf } from "./waits.ts";

type FirstStep = "password" | "code" | "sso" | "passkey";

export interface WayIn {
  first: FirstStep;
  /** What the second step then accepts, apart from a pass. Null if there is no second step. */
  second: Method[] | null;
}

export interface Diagnosis {
  waysIn: WayIn[];
  causes: Cause[];
  /** When the help desk pass runs out, if the account has one that is still good. */
  passExpiresAt?: number;
  deliveries: Delivery[];
}

export async function diagnose(services: Services, profile: Profile): Promise<Diagnosis> {
  const { db, now } = services;
  const { account } = profile;
  const [waysIn, waits, deliveries, moves, lastAttempt] = await Promise.all([
    waysInto(services, profile),
    waitsOf(services, profile),
    latestDeliveries(db, account.id),
    earlierEmails(services, profile),
    lastFailedAttempt(db, account.id, now()),
  ]);
  const causes = [
    ...accountCauses(services, profile, waysIn),
    ...waits,
    ...deliveryCauses(services, profile, deliveries),
    ...moves,
    ...(lastAttempt ? [lastAttempt] : []),
  ];
  return { waysIn, causes, passExpiresAt: livePass(services, account)?.expiresAt, deliveries };
}

async function waysInto(services: Services, profile: Profile): Promise<WayIn[]> {
  const { account } = profile;
  const identities = await services.db.identity.findMany({ where: { accountId: account.id } });
  const { ssoProviders } = services.config;
  const holds: Record<FirstStep, boolean> = {
    password: hasWorkingPassword(account),
    code: canSignInByCode(services, account),
    sso: identities.some((identity) =>
      ssoProviders.some(({ issuer }) => isSameIssuer(issuer, identity.issuer)),
    ),
    passkey: activeOfType(profile, "WEBAUTHN").some(({ data }) => reachOf(data as KeyData) === "alone"),
  };
  const withoutPass = { ...profile, account: { ...account, pass: null } };
  const secondStep = (via: FirstStep) =>
    via === "passkey" || !hasMfa(profile) || (via === "code" && codeShowsAll(profile))
      ? null
      : offeredMethods(services, withoutPass, { action: null, via, passed: [], firstOffered: null });
  const firstSteps = (Object.keys(holds) as FirstStep[]).filter((first) => holds[first]);
  return firstSteps.map((first) => ({ first, second: secondStep(first) }));
}

const when = (isSo: unknown, cause: Cause): Cause[] => (isSo ? [cause] : []);

function accountCauses(services: Services, profile: Profile, waysIn: WayIn[]): Cause[] {
  const { account } = profile;
  if (isStillInvited(profile) && !account.suspendedAt) return [{ name: "invited" }];
  const recovery = startedRecovery(services, account);
  const hasEmailCodes = activeOfType(profile, "EMAIL").length > 0;
  const switchedOff = new Set(
    realFactors(profile).flatMap(({ type, status }) => (status === "active" ? [] : type)),
  );
  const isDeadEnd = ({ second }: WayIn) => second?.length === 0;
  return [
    ...when(account.suspendedAt, { name: "suspended", at: account.suspendedAt?.getTime() }),
    ...when(waysIn.length === 0, { name: "noFirstStep" }),
    ...when(account.passwordHash && !hasWorkingPassword(account), { name: "passwordStopped" }),
    ...when(hasEmailCodes && account.emailCodesBarred, { name: "emailCodesBarred" }),
    ...[...switchedOff].map((method): Cause => ({ name: "factorSwitchedOff", method })),
    ...when(waysIn.length > 0 && waysIn.every(isDeadEnd), { name: "noSecondStep" }),
    ...when(recovery, { name: "recovering", at: recovery?.readyAt }),
    ...when(owedFactor(services.config, profile), { name: "owesFactor" }),
  ];
}

function deliveryCauses({ senders }: Services, profile: Profile, deliveries: Delivery[]): Cause[] {
  // A mail about a change of e-mail address goes to another mailbox, and says nothing of this one.
  const own = deliveries.filter(({ kind }) => kind !== "emailChange");
  const [mail, text] = ["mail", "sms"].map((channel) => own.find((each) => each.channel === channel));
  const hasPhone = activeOfType(profile, "SMS").length > 0;
  return [
    ...when(mail?.result === "gone", { name: "mailRefused", at: mail?.at.getTime() }),
    ...when(!senders.mail || mail?.result === "failed", { name: "mailFailing" }),
    ...when(hasPhone && (!senders.sms || (text && text.result !== "sent")), { name: "textsNotLeaving" }),
  ];
}

/** The owner may still be typing an e-mail address that the account has left. */
async function earlierEmails(services: Services, { account }: Profile): Promise<Cause[]> {
  const changes = await findEmailChanges(services, services.db, { accountId: account.id });
  const left = changes.filter((change) => isConfirmed(change) && earlierEmailOf(change) !== account.email);
  return left.slice(-3).map((change) => ({
    name: "emailChanged",
    subject: earlierEmailOf(change),
    at: change.expiresAt.getTime() - services.config.EMAIL_UNDO_SECONDS * SECOND,
  }));
}
