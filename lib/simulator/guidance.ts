import type { Expectation } from "./expectations.ts";
import type { Screen } from "./screen.ts";

/** A row of buttons on the bench. */
export type BenchRow = "time" | "place" | "browser" | "faults" | "skew" | "key";

/** "form" is a verification that is open and not locked. A step without it begins on some other page. */
type Need = BenchRow | "form";

/** What must be at hand to follow each instruction, besides the device that the page asks for. */
const NEEDS: Record<Expectation, Need[]> = {
  verified: ["form"],
  landed: [],
  malformed: ["form"],
  invalid: ["form"],
  replayed: ["form"],
  expired: ["form"],
  countReset: ["form"],
  locked: ["form"],
  unlocked: ["form"],
  lockDoubled: ["form"],
  drifted: ["form"],
  clockChecked: ["form"],
  clockFixed: ["form", "skew"],

  methodsListed: ["form"],
  lostListed: ["form"],
  fallback: ["form"],
  recoveryCodeReplayed: ["form"],
  recoveryCodeUsed: ["form"],
  recoveryCodeRenewed: [],
  inByRecoveryCode: ["form"],
  newAppAdded: [],
  lostRemoved: [],
  passUsed: ["form"],
  removedAfterPass: [],
  recoveryAsked: [],
  recoveryStarted: [],
  recoveryOpened: ["time"],
  recoveryFinished: [],
  undelivered: ["form", "faults"],
  mailSent: ["form", "faults"],
  sentExpired: ["form", "time"],
  mailVerified: ["form"],
  smsSent: ["form"],
  tooSoon: ["form"],
  smsVerified: ["form"],
  pushDenied: ["form"],
  pushTimedOut: ["form", "time"],
  pushApproved: ["form"],
  keyRefused: ["form"],
  keyVerified: ["form"],
  keyCloned: ["key"],
  passkeyForged: ["key"],
  passkeyUnverified: ["key"],
  passkeyAlone: ["key"],
  signInCodeSent: [],
  signInCodeWrong: [],
  factorStillOwed: [],

  wentStale: ["form", "time"],
  destinationKept: [],
  cancelled: ["form"],
  startedOver: [],
  requestFailed: ["form", "faults"],
  retried: ["form"],
  interrupted: [],
  abandoned: [],
  resumed: [],
  consentAsked: ["form"],
  consentGiven: [],

  newDevice: ["form"],
  secondAsked: ["place"],
  denied: ["form", "browser"],
  preferredFirst: ["form"],
  strongestFirst: ["place"],
  keyAlone: ["form"],
  trusted: ["form"],
  skipped: [],
  trustNotEnough: [],
  trustEnded: [],
};

/** Where a tester has strayed to. Each has the way back under `simulator.detours`. */
type Detour = "verified" | "signedIn" | "signedOut" | "locked";

export interface Guidance {
  due: Expectation;
  /** Comes before the instruction that is due, which cannot be followed from here. */
  detour?: Detour;
  rows: BenchRow[];
}

export function guidanceFor(due: Expectation, screen: Screen): Guidance {
  const needs = NEEDS[due];
  const isVerifying = screen.page === "/verify-mfa" && screen.step.step === "verifying";
  if (screen.page === "/verify-mfa" && screen.step.step === "verifying" && screen.step.lockedSeconds > 0)
    return { due, rows: ["time"], detour: due === "unlocked" ? undefined : "locked" };
  if (isVerifying || !needs.includes("form")) return { due, rows: needs.filter((need) => need !== "form") };
  if (screen.page === "/sign-in") return { due, rows: [], detour: "signedOut" };
  return { due, rows: [], detour: screen.page === "/verify-mfa" ? "verified" : "signedIn" };
}
