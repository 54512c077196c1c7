import type { PublicKeyCredentialRequestOptionsJSON } from "@simplewebauthn/server";
import type { Locale } from "#lib/i18n/locales";
import type { Effect } from "#lib/mfa/machine/transition";
import type { FactorPatch } from "#lib/accounts/commit";
import type { Account, Factor, Pass } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import type { AuditDraft } from "#lib/model/event";
import type { Failure, Shape } from "#lib/model/outcomes";
import type { SendResult } from "#lib/model/senders";
import type { Hasher } from "#lib/throttle/hashing";

export type PushStatus = "waiting" | "approved" | "denied" | "wrong-number" | "timed-out";

/** All that a verifier gets to see. */
export interface Scope<Data = unknown, Challenge = unknown> {
  services: Services & Hasher;
  locale: Locale;
  account: Account;
  /** The account's active factors of this type. */
  held: Factor<Data>[];
  verificationId: string;
  /** When the verification runs out. Its challenges end at that time too. */
  endsAt: number;
  /** What this factor last stored for this verification. */
  challenge: Challenge | undefined;
}

/** What a page or an API client needs in order to ask for the answer. */
export interface Prompt {
  /** A masked e-mail address or phone number. */
  sentTo?: string;
  /** How long the sent code, the push prompt or the authenticator's current code stays valid. */
  expiresInSeconds?: number;
  /** How long an authenticator's code may be, if not 6 digits. */
  digits?: number[];
  /** How often an authenticator's code changes, if not every 30 seconds. */
  periodSeconds?: number;
  /** A code was sent for this verification, though it may have expired. A failed delivery does not count. */
  sent?: boolean;
  /** The service reported a failure for every code so far, but one may still arrive, and would work. */
  mayArrive?: true;
  /** The last authenticator code came from a clock that is off. */
  drifted?: boolean;
  /** The digits to type into the paired phone. */
  number?: string;
  status?: PushStatus;
  options?: PublicKeyCredentialRequestOptionsJSON;
}

export interface Begun<Challenge = unknown> {
  challenge: Challenge;
  prompt?: Prompt;
  /** Called after the challenge is committed. Says whether the message left. */
  deliver?: () => Promise<SendResult>;
  /** The time at which the send is recorded. `describe` looks the send up by this time, to see whether it failed. */
  sentAt?: number;
}

interface Consequences<Challenge> {
  update?: FactorPatch;
  /** Replaces what the factor has stored for this verification. Leaving it out clears that. */
  challenge?: Challenge;
  effects?: Effect[];
}

export type Judged<Challenge = unknown> = Consequences<Challenge> &
  (
    { kind: "right"; spentPass?: Pass } | { kind: "wrong"; failure: Failure; details?: AuditDraft["details"] }
  );

type Verdict<Challenge = unknown> =
  Judged<Challenge> | { kind: "waiting" } | { kind: "already-counted"; failure: Failure };

/**
 * The code behind one method: it begins a challenge and judges an answer. The pipeline counts failed attempts
 * and stores what a verifier returns. A verifier writes to the database itself only to charge a slow hash to
 * its budget, or to record that a phone's push subscription has lapsed.
 */
export interface Verifier<Answer = unknown, Data = unknown, Challenge = unknown> {
  expects: Shape;
  /** The answer in canonical form, or null if it has the wrong shape. */
  read(input: unknown, held?: Factor<Data>[]): Answer | null;
  isUsable?(services: Services, held: Factor<Data>[]): boolean;
  describe?(scope: Scope<Data, Challenge>): Prompt;
  /** Returns null if the challenge that is already under way can be used again. */
  begin?(scope: Scope<Data, Challenge>): Promise<Begun<Challenge> | null> | Begun<Challenge> | null;
  judge(scope: Scope<Data, Challenge>, answer: Answer): Promise<Verdict<Challenge>> | Verdict<Challenge>;
}
