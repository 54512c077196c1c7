import type { Method } from "#lib/model/factor-types";
import type { Outcome } from "#lib/model/outcomes";
import type { Conditions } from "./conditions.ts";
import type { RecoveryPage, SandboxPage } from "./pages.ts";
import type { SoftwareKey } from "./software-key.ts";

export interface Message {
  channel: "mail" | "sms" | "push";
  subject?: string;
  text: string;
  at: number;
}

/** Something that happened and leaves no audit event. */
export type Mark =
  | `answered:${Outcome["outcome"]}`
  | `${"offered" | "sent"}:${Method}`
  | `shown:${SandboxPage | RecoveryPage | "methods" | "lost" | "clock" | "unlocked" | "few-codes"}`
  | `sent-back:${string}`
  | "request-failed";

/** The world outside a scene's account: the tester's browser, devices and clock. */
export interface SceneState {
  /** How far the scene's clock is ahead of the real one. */
  offsetMs: number;
  conditions: Conditions;
  /** The simulated browser's. None of them ever reaches the real one. */
  cookies: Record<string, string | undefined>;
  /** The signed id of the simulated tab's last step-up. */
  verificationId?: string;
  key: SoftwareKey;
  /** Recovery codes, under the name that stored sandboxes have for them. */
  backupCodes: string[];
  /** What the help desk has read out to the tester. */
  pass?: string;
  /** Newest first. */
  messages: Message[];
  marks: Mark[];
  /** The number of audit events that were written while the scene was set up. They meet no expectation. */
  eventsBefore: number;
  /** Every expectation has been met. */
  passed: boolean;
  headline?: string;
}
