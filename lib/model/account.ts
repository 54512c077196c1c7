import type * as Row from "#lib/generated/client";
import type { Locale } from "#lib/i18n/locales";
import type { FactorType, Method } from "./factor-types.ts";
import type { Sighting } from "./place.ts";

/** A code or prompt sent within the last hour, and not answered. */
export interface Send {
  type: FactorType;
  at: number;
  failed?: true;
}

/** A reader's way back in after losing every strong factor. An account has one at most. */
export interface Recovery {
  id: string;
  /** The browser that asked, in the form that `knownDevices` uses. Once the wait has started, only it can continue. */
  device: string;
  browser: string;
  place: string | null;
  /** Set when the mailed link is opened: the end of the wait. */
  readyAt?: number;
  /** When the link, or the time to finish, runs out. */
  lapsesAt: number;
  /** The session that was opened to set up the new factor. */
  sessionId?: string;
}

/**
 * A help desk pass. An account has at most one. It is kept after use, so that a second use is recognised as a replay.
 */
export interface Pass {
  hash: string;
  expiresAt: number;
  used: boolean;
}

/** How often each kind of audit event and notice has occurred in the hour that ends at `until`. */
export interface Repeats {
  until: number;
  counts: Partial<Record<string, number>>;
}

interface AccountShapes {
  repeats: Repeats | null;
  locale: Locale;
  attempts: Attempts;
  sends: Send[];
  preferredFactor: FactorType | null;
  lastSighting: Sighting | null;
  recovery: Recovery | null;
  pass: Pass | null;
}

export type Account = Omit<Row.Account, keyof AccountShapes> & AccountShapes;

/**
 * One authenticator app, key, phone, e-mail address, or set of recovery codes. Each type has its own shape of `data`.
 */
export type Factor<Data = unknown> = Omit<Row.Factor, "type" | "data"> & { type: FactorType; data: Data };

export interface Profile {
  account: Account;
  /** Oldest first, in every status. */
  factors: Factor[];
}

/**
 * Failed attempts belong to the account, and not to a session. Only a completed verification, a password reset or an
 * admin resets them.
 */
export interface Attempts {
  /** Since the last success or lockout. */
  failures: number;
  /** Since the last success. */
  lockouts: number;
  lockedUntil: number;
  /** Since each method's own last success. */
  failuresByMethod: Partial<Record<Method, number>>;
  /** The latest lock came from a 6-digit factor's own count. */
  lockedByRun?: boolean;
  /** A password reset has ended such a lock since the last strong verification. */
  pardoned?: boolean;
}

export const NO_ATTEMPTS: Attempts = { failures: 0, lockouts: 0, lockedUntil: 0, failuresByMethod: {} };
