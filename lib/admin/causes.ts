import type { FactorType } from "#lib/model/factor-types";

/** What staff can do about a cause, in the order in which the console offers them. "advice" has no button. */
export const REMEDIES = ["restore", "unlock", "lift-ip", "move", "advice", "pass", "send-link"] as const;
export type Remedy = (typeof REMEDIES)[number];

/** Everything that can keep an owner out, with what mends it. Each has its text under `admin.causes`. */
export const CAUSES = {
  suspended: "restore",
  locked: "unlock",
  passwordWait: "unlock",
  // An unlock does not lift this wait. Each new code allows more guesses, which support staff could use themselves.
  signInCodeWait: "advice",
  sendsCapped: "unlock",
  ipWait: "lift-ip",
  mailRefused: "move",
  mailFailing: "advice",
  emailChanged: "advice",
  invited: "advice",
  owesFactor: "advice",
  deniedNetwork: "advice",
  deniedRisk: "advice",
  wrongSignInCode: "advice",
  ssoUnlinked: "advice",
  ssoTaken: "advice",
  ssoMailboxOnly: "advice",
  clockIsOff: "advice",
  emailCodesBarred: "pass",
  factorSwitchedOff: "pass",
  textsCapped: "pass",
  textsNotLeaving: "pass",
  noSecondStep: "pass",
  recovering: "pass",
  secondStepFailed: "pass",
  secondStepNotGiven: "pass",
  noFirstStep: "send-link",
  passwordStopped: "send-link",
  wrongPassword: "send-link",
  passkeyRefused: "send-link",
} as const satisfies Record<string, Remedy>;

export interface Cause {
  name: keyof typeof CAUSES;
  /** When it ends by itself, for a wait. Otherwise when it happened. */
  at?: number;
  method?: FactorType;
  /** The network of an IP address, or an earlier e-mail address. */
  subject?: string;
}
