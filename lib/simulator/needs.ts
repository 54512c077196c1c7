import type { Method } from "#lib/model/factor-types";
import type { Expectation } from "./expectations.ts";
import type { Screen } from "./screen.ts";

/** A row of buttons on the bench. */
export type BenchRow = "time" | "place" | "browser" | "faults" | "skew" | "key";

/** What the simulated browser shows: a method's form, another screen of the verification, or a page. */
export type Place =
  Method | "methods" | "lost" | "clock" | "locked" | "verified" | Exclude<Screen["page"], "/verify-mfa">;

/** Something that must be so, besides the place, for an instruction to work. */
export type Condition =
  | "exactClock"
  | "fastClock"
  | "codeDrifted"
  | "codeSent"
  | "stepUp"
  | "recoveryAsked"
  | "recoveryStarted"
  | "passIsGood"
  | "backupCodeUsed"
  | "replacementOffered";

export interface Needs {
  /** Where the instruction can be followed. A tester who is elsewhere is led to the first of these. */
  at: [Place, ...Place[]];
  given?: Condition[];
  rows?: BenchRow[];
}

const APP: Needs = { at: ["TOTP"] };
const RIGHT_CODE: Needs = { at: ["TOTP"], given: ["exactClock"] };
const OTHER_FORMS = ["WEBAUTHN", "PUSH", "SMS", "EMAIL", "RECOVERY_CODE"] as const;
const ANY_FORM: Needs["at"] = ["TOTP", ...OTHER_FORMS];
const SIGNED_IN = ["/dashboard", "/account/security", "/newsroom", "/admin"] as const;
const PASSKEY: Needs = { at: ["/sign-in"], rows: ["key"] };
const REMOVE_LOST: Needs = { at: ["/account/security/replace/remove"] };

/** What must be at hand to follow each instruction, besides the device that the page asks for. */
export const NEEDS: Record<Expectation, Needs> = {
  verified: RIGHT_CODE,
  landed: { at: ["verified"] },
  malformed: APP,
  invalid: APP,
  replayed: APP,
  expired: APP,
  countReset: RIGHT_CODE,
  locked: APP,
  unlocked: { at: [...ANY_FORM, "locked"], rows: ["time"] },
  lockDoubled: APP,
  drifted: { at: ["TOTP"], given: ["fastClock"] },
  clockChecked: { at: ["TOTP"], given: ["codeDrifted"] },
  clockFixed: RIGHT_CODE,

  methodsListed: { at: ANY_FORM },
  lostListed: APP,
  fallback: { at: ["methods", "lost", ...OTHER_FORMS] },
  recoveryCodeReplayed: { at: ["TOTP", "RECOVERY_CODE"] },
  recoveryCodeUsed: { at: ["RECOVERY_CODE"] },
  recoveryCodeRenewed: { at: ["/account/security", "verified"], given: ["backupCodeUsed"] },
  inByRecoveryCode: { at: ["RECOVERY_CODE", "lost"] },
  newAppAdded: { at: ["/account/security/replace", "verified"], given: ["replacementOffered", "exactClock"] },
  lostRemoved: REMOVE_LOST,
  passUsed: { at: ["TOTP", "RECOVERY_CODE"], given: ["passIsGood"] },
  removedAfterPass: REMOVE_LOST,
  recoveryAsked: { at: ["lost", "/recover"] },
  recoveryStarted: { at: ["/recover", "/recover/start"], given: ["recoveryAsked"] },
  recoveryOpened: { at: ["/recover", "/recover/start"], given: ["recoveryStarted"], rows: ["time"] },
  recoveryFinished: { at: ["/account/security/replace"], given: ["exactClock"] },
  undelivered: { at: ["EMAIL"], rows: ["faults"] },
  mailSent: { at: ["EMAIL"], rows: ["faults"] },
  sentExpired: { at: ["EMAIL"], given: ["codeSent"], rows: ["time"] },
  mailVerified: { at: ["EMAIL"], given: ["codeSent"] },
  smsSent: { at: ["SMS"] },
  tooSoon: { at: ["SMS"], given: ["codeSent"] },
  smsVerified: { at: ["SMS"], given: ["codeSent"] },
  pushDenied: { at: ["PUSH"] },
  pushTimedOut: { at: ["PUSH"], rows: ["time"] },
  pushApproved: { at: ["PUSH"] },
  keyRefused: { at: ["WEBAUTHN"] },
  keyVerified: { at: ["WEBAUTHN"] },
  keyCloned: { at: ["WEBAUTHN", ...SIGNED_IN], rows: ["key"] },
  passkeyForged: PASSKEY,
  passkeyUnverified: PASSKEY,
  passkeyAlone: PASSKEY,
  signInCodeSent: { at: ["/sign-in"] },
  signInCodeWrong: { at: ["/sign-in/code"] },
  factorStillOwed: { at: ["/sign-in/code"] },

  wentStale: { at: ANY_FORM, rows: ["time"] },
  destinationKept: { at: ["/sign-in", "TOTP"] },
  cancelled: { at: ANY_FORM },
  startedOver: { at: ["/sign-in"] },
  requestFailed: { ...RIGHT_CODE, rows: ["faults"] },
  retried: RIGHT_CODE,
  interrupted: { at: ["/newsroom"] },
  abandoned: { at: ANY_FORM, given: ["stepUp"] },
  resumed: { at: ["/newsroom", "TOTP"] },
  consentAsked: RIGHT_CODE,
  consentGiven: { at: ["/admin/consent"] },

  newDevice: RIGHT_CODE,
  secondAsked: { at: ["TOTP", ...SIGNED_IN], rows: ["place"] },
  denied: { at: ["WEBAUTHN"], rows: ["browser"] },
  preferredFirst: { at: ["SMS"] },
  strongestFirst: { at: [...ANY_FORM, "/sign-in"], rows: ["place"] },
  keyAlone: { at: ["WEBAUTHN"] },
  trusted: RIGHT_CODE,
  skipped: { at: [...SIGNED_IN] },
  trustNotEnough: { at: ["/dashboard", "/account/security"] },
  trustEnded: { at: ["/account/security", "/dashboard", ...ANY_FORM] },
};
