import type * as Row from "#lib/generated/client";
import type { Config } from "#lib/platform/config";
import { SECOND } from "#lib/platform/time";
import type { Profile } from "./account.ts";
import type { Method, MfaLevel } from "./factor-types.ts";
import type { RiskReason } from "./risk.ts";
import { isStaff, type Role } from "./roles.ts";
import type { SensitiveAction } from "./sensitive-actions.ts";

/** How far a sign-in or a step-up has come. */
export interface Progress {
  id: string;
  startedAt: number;
  firstOffered: Method | null;
  passed: Method[];
  /** The account's factors that gave those right answers. */
  passedFactorIds?: string[];
  /** Why a second factor is owed. */
  reasons: RiskReason[];
  /** What each factor has stored for this verification, such as the hashes of the codes that it sent. */
  challenges: Partial<Record<Method, unknown>>;
}

/** A sign-in that still owes a factor. */
export interface SignIn extends Progress {
  action: null;
  /** The first step. */
  via?: "password" | "sso" | "passkey" | "code";
  returnTo: string;
}

/** A verification that a sensitive action asked for. It stays in the session after it has ended. */
export interface StepUp extends Progress {
  action: SensitiveAction;
  via?: undefined;
  /** An open step-up that is older than MFA_PARTIAL_SESSION_SECONDS can no longer be passed. */
  status: "open" | "passed" | "cancelled";
  /** Absent if release 0.1.0 began it. */
  begunBy?: "page" | "form" | "program";
  returnTo: string;
  cancelTo: string;
  /** The form that this step-up interrupted, until that form is sent again. */
  parkedForm?: ParkedForm;
  /** Single-use permission for the action. Passing the step-up sets it, and doing the action removes it. */
  grant?: { expiresAt: number };
  endedAt?: number;
  /** When it was answered too late. */
  lapsedAt?: number;
  /** It replaces a step-up that was answered too late, and its screen says so. */
  restarted?: boolean;
  /** See `claimStepUp` in `session/earlier-releases.ts`. */
  claimed?: number;
}

export type Verification = SignIn | StepUp;

export type Fields = Record<string, string | undefined>;

export interface ParkedForm {
  /** The `id` of its `GuardedForm`. */
  form: string;
  fields: Fields;
}

/** What the success page shows, and what a repeat of the accepted answer is told. */
export interface LastSuccess {
  verificationId: string;
  action: SensitiveAction | null;
  redirectTo: string;
  recoveryCodesLeft?: number;
  /** A help desk pass stood in for the second factor. */
  usedPass?: true;
  /** Identifies the accepted answer without storing it. */
  answer?: { method: Method; fingerprint: string };
}

/** The last time that this session's holder proved who they are. A trusted device leaves no proof. */
interface Proof {
  level: MfaLevel;
  at: number;
  /** The account's factors that were passed. */
  factorIds?: string[];
  /** Set if the proof was a verification, and not a first step alone. */
  success?: LastSuccess;
}

interface SessionShapes {
  state: "partial" | "full";
  via: NonNullable<SignIn["via"]> | null;
  mfaLevel: MfaLevel;
  factorTypes: (Method | "TRUSTED_DEVICE")[];
  /** Set exactly while the session is partial. */
  verification: SignIn | null;
  /** The last few, open or ended, newest first. */
  stepUps: StepUp[];
  proof: Proof | null;
}

export type Session = Omit<Row.Session, keyof SessionShapes> & SessionShapes;

/** A session with its account, as they stood at one instant. */
export interface Visit extends Profile {
  session: Session;
}

type Timing = { config: Pick<Config, "MFA_PARTIAL_SESSION_SECONDS">; now(): number };

/** The last moment at which a sign-in or a step-up can be finished. */
export const deadlineOf = ({ config }: Timing, { startedAt }: Pick<Progress, "startedAt">) =>
  startedAt + config.MFA_PARTIAL_SESSION_SECONDS * SECOND;

export const hasRunOut = (timing: Timing, begun: Pick<Progress, "startedAt">) =>
  timing.now() > deadlineOf(timing, begun);

export function fullSessionSeconds(config: Config, role: Role): number {
  return isStaff(role) ? config.SESSION_STAFF_SECONDS : config.SESSION_READER_SECONDS;
}

/** Uses the account's current role, so that a reader who becomes an editor does not keep a 30-day session. */
export function hasExpired(config: Config, role: Role, session: Session, now: number): boolean {
  if (now > session.expiresAt.getTime()) return true;
  if (session.state === "partial" || !isStaff(role)) return false;
  return (
    now - session.createdAt.getTime() > config.SESSION_STAFF_SECONDS * SECOND ||
    now - session.lastSeenAt.getTime() > config.SESSION_STAFF_IDLE_SECONDS * SECOND
  );
}
