import type { FactorType } from "#lib/model/factor-types";
import type { Role } from "#lib/model/roles";
import type { Conditions } from "./conditions.ts";
import type { Expectation } from "./expectations.ts";
import type { SandboxPage } from "./pages.ts";

/** Unless it says otherwise: a reader with every factor, at home, who has just given the password. */
interface Scenario {
  expects: Expectation[];
  role?: Role;
  preferred?: FactorType;
  destination?: SandboxPage;
  conditions?: Partial<Conditions>;
  without?: FactorType[];
  spentCodes?: number;
  /** The help desk has just issued a pass. */
  withPass?: true;
  newDevice?: true;
  /** The scene opens on a full session. */
  verifiedSecondsAgo?: number;
  /** The scene opens on the sign-in page, which offers this first step too. */
  firstStep?: "passkey" | "code";
  /** The partial session has its real 10 minutes. */
  goesStale?: true;
}

export const WALK_THROUGH = "walk-through";

// A new row needs its checks in expectations.ts, their controls in needs.ts, texts in messages/*/simulator.json,
// and a play-through in e2e/simulator-scenarios.spec.ts, which takes an instruction's bold words as its controls.
const TABLE = {
  [WALK_THROUGH]: { expects: ["invalid", "locked", "unlocked", "methodsListed", "fallback"] },
  basic: { expects: ["verified", "landed"] },
  "invalid-code": { expects: ["malformed", "invalid", "replayed"] },
  "expired-code": { expects: ["expired", "verified"] },
  "retry-success": { expects: ["invalid", "countReset"] },
  lockout: { expects: ["invalid", "locked", "unlocked", "lockDoubled"] },
  "time-sync": { conditions: { skew: "fast" }, expects: ["drifted", "clockChecked", "clockFixed"] },

  "lost-device": { expects: ["lostListed", "fallback"] },
  "recovery-code": {
    spentCodes: 7,
    expects: ["recoveryCodeReplayed", "recoveryCodeUsed", "recoveryCodeRenewed"],
  },
  "replace-factor": {
    without: ["WEBAUTHN", "PUSH", "SMS"],
    expects: ["lostListed", "inByRecoveryCode", "newAppAdded", "lostRemoved"],
  },
  "help-desk-pass": {
    without: ["WEBAUTHN", "PUSH", "SMS"],
    withPass: true,
    expects: ["passUsed", "newAppAdded", "removedAfterPass"],
  },
  "account-recovery": {
    without: ["WEBAUTHN", "PUSH"],
    expects: ["lostListed", "recoveryAsked", "recoveryStarted", "recoveryOpened", "recoveryFinished"],
  },
  "email-code": { preferred: "EMAIL", expects: ["undelivered", "mailSent", "sentExpired", "mailVerified"] },
  "sms-code": { preferred: "SMS", expects: ["smsSent", "tooSoon", "smsVerified"] },
  push: { preferred: "PUSH", expects: ["pushDenied", "pushTimedOut", "pushApproved"] },
  "security-key": { preferred: "WEBAUTHN", expects: ["keyRefused", "keyVerified", "keyCloned"] },
  passkey: { firstStep: "passkey", expects: ["passkeyForged", "passkeyUnverified", "passkeyAlone"] },
  "sign-in-code": {
    firstStep: "code",
    expects: ["signInCodeSent", "signInCodeWrong", "factorStillOwed", "verified"],
  },

  "stale-session": {
    role: "editor",
    destination: "/newsroom",
    goesStale: true,
    expects: ["wentStale", "destinationKept"],
  },
  cancel: { expects: ["cancelled", "startedOver"] },
  "network-error": { expects: ["requestFailed", "retried"] },
  "step-up": {
    role: "editor",
    destination: "/newsroom",
    verifiedSecondsAgo: 360,
    expects: ["interrupted", "abandoned", "resumed"],
  },
  "admin-consent": { role: "admin", destination: "/admin", expects: ["consentAsked", "consentGiven"] },

  risk: { newDevice: true, expects: ["newDevice", "secondAsked", "denied"] },
  "adaptive-factor": { preferred: "SMS", expects: ["preferredFirst", "strongestFirst", "keyAlone"] },
  "trusted-device": { role: "editor", expects: ["trusted", "skipped", "trustNotEnough", "trustEnded"] },
} satisfies Record<string, Scenario>;

export type ScenarioId = keyof typeof TABLE;

export const SCENARIOS: Record<ScenarioId, Scenario> = TABLE;

export const SCENARIO_IDS = Object.keys(TABLE) as ScenarioId[];

export const scenarioNamed = (name: unknown) => SCENARIO_IDS.find((id) => id === name);
