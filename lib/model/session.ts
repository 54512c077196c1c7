import type * as Row from "#lib/generated/client";
import type { Config } from "#lib/platform/config";
import { SECOND } from "#lib/platform/time";
import type { Profile } from "./account.ts";
import type { Method, MfaLevel } from "./factor-types.ts";
import type { Failure } from "./outcomes.ts";
import type { RiskReason } from "./risk.ts";
import { isStaff, type Role } from "./roles.ts";
import type { SensitiveAction } from "./sensitive-actions.ts";

/** What `session/step-ups.ts` keeps on a step-up. One begun by release 0.1.0 has none of it. */
interface StepUpNotes {
  begunBy?: "page" | "form" | "program";
  /** The best claim to it that a request has shown. */
  claimed?: number;
  /** Never stored: this request named none, and another step-up might have been meant. */
  guessed?: true;
  endedAt?: number;
  wasPassed?: boolean;
  /** It has paid for its single-use action. */
  isSpent?: boolean;
}

/** A sign-in or step-up that still owes a factor. Its challenges live and end with it. */
export interface Verification extends StepUpNotes {
  id: string;
  /** Null for a sign-in. */
  action: SensitiveAction | null;
  /** What a sign-in began with. */
  via?: "password" | "sso" | "passkey";
  returnTo: string;
  /** Where abandoning a step-up leads. */
  cancelTo?: string;
  startedAt: number;
  firstOffered: Method | null;
  passed: Method[];
  /** Why a second factor is owed. */
  reasons: RiskReason[];
  /** Each factor's own notes. */
  challenges: Partial<Record<Method, unknown>>;
  lastRefused?: { fingerprint: string; failure: Failure };
  /** When a step-up was answered too late. */
  lapsedAt?: number;
  /** Set on a step-up that takes the place of one just answered too late. */
  restarted?: boolean;
}

/** The last time this session's holder proved themselves. A trusted device leaves none. */
interface Proof {
  level: MfaLevel;
  at: number;
  /** The factor that gave the last right answer. */
  factorId?: string;
  /** Set when it came from a verification: what the success page and a duplicate submit are told. */
  receipt?: {
    verificationId: string;
    action: SensitiveAction | null;
    redirectTo: string;
    recoveryCodesLeft?: number;
    /** Tells a duplicate of the answer from any other. */
    answer?: { method: Method; fingerprint: string };
  };
}

/** Leave to do one of the gravest actions, once, as release 0.1.0 stored it. */
interface Grant {
  action: SensitiveAction;
  expiresAt: number;
}

/** The form submissions that step-ups interrupted. */
export interface Parked {
  sealedFields: string;
  at: number;
  /** These three are from release 0.1.0, and speak of its newest. */
  form?: string;
  action?: SensitiveAction;
  verificationId?: string;
}

interface SessionShapes {
  state: "partial" | "full";
  via: NonNullable<Verification["via"]> | null;
  mfaLevel: MfaLevel;
  factorTypes: (Method | "TRUSTED_DEVICE")[];
  /** The sign-in under way, or the one of `stepUps` that this request may answer. */
  verification: Verification | null;
  /** The last few, ended or not, newest first. */
  stepUps: Verification[];
  proof: Proof | null;
  grant: Grant | null;
  parked: Parked | null;
}

export type Session = Omit<Row.Session, keyof SessionShapes> & SessionShapes;

/** A session with its account, as they stood at one instant. */
export interface Visit extends Profile {
  session: Session;
}

export function fullSessionSeconds(config: Config, role: Role): number {
  return isStaff(role) ? config.SESSION_STAFF_SECONDS : config.SESSION_READER_SECONDS;
}

/** Goes by today's role, so that a reader made editor does not keep a 30-day session. */
export function hasExpired(config: Config, role: Role, session: Session, now: number): boolean {
  if (now > session.expiresAt.getTime()) return true;
  if (session.state === "partial" || !isStaff(role)) return false;
  return (
    now - session.createdAt.getTime() > config.SESSION_STAFF_SECONDS * SECOND ||
    now - session.lastSeenAt.getTime() > config.SESSION_STAFF_IDLE_SECONDS * SECOND
  );
}
