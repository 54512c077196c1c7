// Leads a tester from wherever they are to where the next instruction can be followed, one press at a time.
import { METHODS, type Method } from "#lib/model/factor-types";
import type { Conditions } from "./conditions.ts";
import type { Expectation } from "./expectations.ts";
import { NEEDS, type BenchRow, type Condition, type Needs, type Place } from "./needs.ts";
import { methodOn, type Screen } from "./screen.ts";

/** Each has its text under `simulator.detours`. "reset" is for a state from which no press leads back. */
type Detour =
  | "locked"
  | "verified"
  | "signedIn"
  | "signedOut"
  | "back"
  | "cancel"
  | "verify"
  | "pickMethod"
  | "listMethods"
  | "listLost"
  | "openPage"
  | "publish"
  | "askForCode"
  | "send"
  | "deliveryIsDown"
  | "clockOff"
  | "fixClock"
  | "newCode"
  | "reset";

const ROWS_OF_DETOUR: Partial<Record<Detour, BenchRow[]>> = {
  locked: ["time"],
  deliveryIsDown: ["faults"],
  clockOff: ["skew"],
  fixClock: ["skew"],
};

export interface Guidance {
  due: Expectation;
  /** Comes before the instruction that is due, which cannot be followed from here. */
  detour?: Detour;
  /** Where the detour is heading. */
  goal: Place;
  rows: BenchRow[];
}

export interface Situation {
  screen: Screen;
  conditions: Pick<Conditions, "skew" | "deliveryIsDown">;
  /** How far the account's recovery has got, if it has one. */
  recovery?: "asked" | "started";
  /** The account has a help desk pass that still works. */
  hasPass?: boolean;
}

export function guidanceFor(due: Expectation, situation: Situation): Guidance {
  const { at, given = [], rows = [] } = NEEDS[due];
  const detour = detourTo(NEEDS[due], situation);
  let [goal] = at;
  if (detour === "openPage" && given.includes("stepUp")) goal = "/newsroom";
  if (detour === "pickMethod" && !isForm(goal)) goal = "TOTP";
  return { due, detour, goal, rows: detour ? (ROWS_OF_DETOUR[detour] ?? []) : rows };
}

function detourTo({ at, given = [] }: Needs, situation: Situation): Detour | undefined {
  const here = placeOf(situation.screen);
  if (at.includes(here)) return given.map((condition) => wayToMeet(condition, situation)).find(Boolean);
  if (given.includes("stepUp") && "visit" in situation.screen)
    return here === "/newsroom" ? "publish" : "openPage";
  return wayFrom(here, at[0], situation);
}

function placeOf(screen: Screen): Place {
  if (screen.page !== "/verify-mfa") return screen.page;
  if (screen.step.step === "verified") return "verified";
  if (screen.step.lockedSeconds > 0) return "locked";
  const shown = (["methods", "lost", "clock"] as const).find((each) => each === screen.query.show);
  return shown ?? methodOn(screen) ?? "lost";
}

const isForm = (place: Place): place is Method => METHODS.includes(place as Method);

const verifying = (screen: Screen) =>
  screen.page === "/verify-mfa" && screen.step.step === "verifying" ? screen.step : undefined;

export const offerOn = (screen: Screen) =>
  verifying(screen)?.offers.find(({ factorType }) => factorType === methodOn(screen));

function wayFrom(here: Place, goal: Place, situation: Situation): Detour {
  const { screen, conditions } = situation;
  if (here === "locked" || here === "verified") return here;
  if (here === "clock") return conditions.skew === "exact" ? "newCode" : "fixClock";
  // These pages open only from a success page or a mail that has been left behind.
  if (goal.startsWith("/account/security/replace")) return "reset";
  if (here === "methods" || here === "lost") return methodOn(screen) ? "back" : "reset";
  if (here === "/sign-in") return goal === "/sign-in/code" ? "askForCode" : "signedOut";
  if (isForm(here)) return wayFromForm(here, goal, situation);
  if (!("visit" in screen)) return "reset";
  if (["/dashboard", "/account/security", "/newsroom", "/admin/consent"].includes(goal)) return "openPage";
  // A remembered device would be let straight in again.
  return screen.visit.session.factorTypes.includes("TRUSTED_DEVICE") ? "reset" : "signedIn";
}

function wayFromForm(here: Method, goal: Place, situation: Situation): Detour {
  const step = verifying(situation.screen);
  const pick = (method: Method) =>
    step?.offers.some(({ factorType }) => factorType === method) ? "pickMethod" : "reset";
  if (isForm(goal)) return pick(goal);
  if (goal === "methods") return "listMethods";
  if (goal.startsWith("/sign-in") || step?.action) return "cancel";
  if (goal.startsWith("/recover")) return "reset";
  if (here !== "TOTP") return pick("TOTP");
  return goal === "lost" ? "listLost" : (wayToMeet("exactClock", situation) ?? "verify");
}

/** Undefined if the condition is met. */
function wayToMeet(
  condition: Condition,
  { screen, conditions, recovery, hasPass }: Situation,
): Detour | undefined {
  const success = screen.page === "/verify-mfa" && screen.step.step === "verified" ? screen.step : undefined;
  const usedBackupCode = success?.recoveryCodesLeft !== undefined;
  const unless = (isMet: unknown, detour: Detour) => (isMet ? undefined : detour);
  switch (condition) {
    case "exactClock":
      return unless(conditions.skew === "exact", "clockOff");
    case "fastClock":
      return unless(conditions.skew === "fast", "reset");
    case "codeDrifted":
      return unless(offerOn(screen)?.drifted, "reset");
    case "codeSent":
      return conditions.deliveryIsDown ? "deliveryIsDown" : unless(offerOn(screen)?.sent, "send");
    case "stepUp":
      return unless(verifying(screen)?.action, "reset");
    case "recoveryAsked":
      return conditions.deliveryIsDown ? "deliveryIsDown" : unless(recovery, "reset");
    case "recoveryStarted":
      return unless(recovery === "started", "reset");
    case "passIsGood":
      return unless(hasPass, "reset");
    case "backupCodeUsed":
      return unless(!success || usedBackupCode, "verified");
    case "replacementOffered":
      return unless(!success || usedBackupCode || success.usedPass, "reset");
  }
}
