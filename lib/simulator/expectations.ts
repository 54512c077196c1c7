import type { StoredEvent } from "#lib/audit/history";
import type { AuditOutcome } from "#lib/model/event";
import type { Method } from "#lib/model/factor-types";
import type { PasskeyProblem } from "#lib/model/passkey-refusal";
import type { RiskReason } from "#lib/model/risk";
import type { Mark } from "./scene-state.ts";

/** What has happened since the scene was set. It only grows, so what is ticked off stays so. */
interface History {
  events: StoredEvent[];
  marks: readonly Mark[];
}

type Check = (history: History) => boolean;
type Match = (event: StoredEvent) => boolean;

const is =
  (outcome: AuditOutcome, factorType?: Method): Match =>
  (event) =>
    event.outcome === outcome && (!factorType || event.factorType === factorType);

const where =
  (match: Match, also: Match): Match =>
  (event) =>
    match(event) && also(event);

const because = (match: Match, reason: RiskReason) =>
  where(match, ({ details }) => Array.isArray(details.reasons) && details.reasons.includes(reason));

/** These events were audited in this order, with any others between them. */
const audited =
  (...matches: Match[]): Check =>
  ({ events }) =>
    events.reduce((found, event) => found + Number(matches[found]?.(event) ?? false), 0) === matches.length;

const marked =
  (mark: Mark): Check =>
  ({ marks }) =>
    marks.includes(mark);

const both =
  (first: Check, second: Check): Check =>
  (history) =>
    first(history) && second(history);

const drifted = where(is("EXPIRED_CODE", "TOTP"), ({ details }) => Number(details.driftSeconds) > 0);
const passkeyRefused = (problem: PasskeyProblem) =>
  where(is("INVALID_CODE"), ({ details }) => details.problem === problem);
const afterCode = (match: Match) => where(match, ({ details }) => details.via === "code");
const skipped = where(is("SIGNED_IN"), ({ details }) => Boolean(details.trustedDevice));

/** Each has its texts under `simulator.expectations`. */
export const EXPECTATIONS = {
  verified: audited(is("SUCCESS", "TOTP")),
  landed: marked("shown:/dashboard"),
  malformed: marked("answered:INVALID_FORMAT"),
  invalid: audited(is("INVALID_CODE")),
  replayed: audited(is("REPLAYED_CODE", "TOTP")),
  expired: audited(is("EXPIRED_CODE", "TOTP")),
  countReset: audited(is("INVALID_CODE"), is("SUCCESS")),
  locked: audited(is("LOCKOUT")),
  unlocked: marked("shown:unlocked"),
  lockDoubled: audited(where(is("LOCKOUT"), ({ details }) => details.seconds === 600)),
  drifted: audited(drifted),
  clockChecked: marked("shown:clock"),
  clockFixed: audited(drifted, is("SUCCESS", "TOTP")),

  methodsListed: marked("shown:methods"),
  lostListed: marked("shown:lost"),
  fallback: audited(where(is("SUCCESS"), ({ factorFallback }) => factorFallback)),
  recoveryCodeReplayed: audited(is("REPLAYED_CODE", "RECOVERY_CODE")),
  recoveryCodeUsed: both(audited(is("SUCCESS", "RECOVERY_CODE")), marked("shown:few-codes")),
  recoveryCodeRenewed: audited(is("RECOVERY_CODES_ISSUED")),
  inByRecoveryCode: audited(is("SUCCESS", "RECOVERY_CODE")),
  newAppAdded: audited(is("FACTOR_ADDED", "TOTP")),
  lostRemoved: audited(is("FACTOR_ADDED"), is("FACTOR_REMOVED")),
  passUsed: audited(where(is("SUCCESS"), ({ details }) => details.pass === true)),
  removedAfterPass: audited(is("FACTOR_ADDED"), is("FACTOR_REMOVED")),
  recoveryAsked: audited(is("RECOVERY_ASKED")),
  recoveryStarted: audited(is("RECOVERY_STARTED")),
  recoveryOpened: audited(where(is("SIGNED_IN"), ({ details }) => details.via === "recovery")),
  recoveryFinished: audited(is("RECOVERY_FINISHED")),
  undelivered: audited(is("DELIVERY_FAILED")),
  mailSent: marked("sent:EMAIL"),
  sentExpired: audited(is("EXPIRED_CODE", "EMAIL")),
  mailVerified: audited(is("SUCCESS", "EMAIL")),
  smsSent: marked("sent:SMS"),
  tooSoon: marked("answered:THROTTLED"),
  smsVerified: audited(is("SUCCESS", "SMS")),
  pushDenied: audited(is("INVALID_CODE", "PUSH")),
  pushTimedOut: audited(is("EXPIRED_CODE", "PUSH")),
  pushApproved: audited(is("SUCCESS", "PUSH")),
  keyRefused: audited(is("INVALID_CODE", "WEBAUTHN")),
  keyVerified: audited(is("SUCCESS", "WEBAUTHN")),
  keyCloned: audited(is("FACTOR_SUSPENDED", "WEBAUTHN")),
  passkeyForged: audited(passkeyRefused("wrong")),
  passkeyUnverified: audited(passkeyRefused("unverified")),
  passkeyAlone: audited(where(is("SUCCESS"), ({ details }) => details.via === "passkey")),
  signInCodeSent: marked("shown:/sign-in/code"),
  signInCodeWrong: audited(afterCode(is("INVALID_CODE"))),
  factorStillOwed: audited(afterCode(is("MFA_REQUIRED"))),

  wentStale: marked("sent-back:expired"),
  destinationKept: both(marked("sent-back:expired"), marked("shown:/newsroom")),
  cancelled: both(audited(is("CANCELLED")), marked("sent-back:cancelled")),
  startedOver: audited(is("CANCELLED"), is("MFA_REQUIRED")),
  requestFailed: marked("request-failed"),
  retried: both(marked("request-failed"), audited(is("SUCCESS"))),
  interrupted: audited(is("STEP_UP_REQUIRED")),
  abandoned: audited(is("STEP_UP_REQUIRED"), is("CANCELLED")),
  resumed: audited(is("SUCCESS"), is("ARTICLE_CHANGED")),
  consentAsked: marked("shown:/admin/consent"),
  consentGiven: both(audited(is("ADMIN_CONSENT")), marked("shown:/admin")),

  newDevice: audited(because(is("SUCCESS"), "new-device")),
  secondAsked: audited(is("ADDITIONAL_FACTOR_REQUIRED")),
  denied: audited(is("RISK_DENY")),
  preferredFirst: marked("offered:SMS"),
  strongestFirst: marked("offered:WEBAUTHN"),
  keyAlone: audited(because(is("SUCCESS", "WEBAUTHN"), "impossible-travel")),
  trusted: audited(is("DEVICE_TRUSTED")),
  skipped: audited(skipped),
  trustNotEnough: audited(skipped, is("STEP_UP_REQUIRED")),
  trustEnded: audited(is("TRUST_ENDED"), is("MFA_REQUIRED")),
} satisfies Record<string, Check>;

export type Expectation = keyof typeof EXPECTATIONS;
