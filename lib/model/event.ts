import type { Method } from "./factor-types.ts";

/**
 * Every kind of audit event, under the group by which the console filters it. This is the only list, so an
 * event cannot exist without a group. Each also needs its wording in `messages/<language>/events.json`.
 */
export const EVENT_GROUPS = {
  /** The first step, and the end of a session. */
  signIn: [
    "INVALID_CREDENTIALS",
    "MFA_REQUIRED",
    "SIGNED_IN",
    "SIGNED_OUT",
    "SUSPENDED_SIGN_IN",
    "SSO_REFUSED",
  ],
  /** The second step, at sign-in or in a step-up. */
  verification: [
    "STEP_UP_REQUIRED",
    "CHALLENGE_SENT",
    "DELIVERY_FAILED",
    "SUCCESS",
    "INVALID_CODE",
    "EXPIRED_CODE",
    "REPLAYED_CODE",
    "LOCKOUT",
    "ADDITIONAL_FACTOR_REQUIRED",
    "RISK_DENY",
    "SESSION_STALE",
    "CANCELLED",
  ],
  /** Changes to an account that its owner can make. */
  account: [
    "ACCOUNT_CREATED",
    "ACCOUNT_IMPORTED",
    "IDENTITY_LINKED",
    "IDENTITY_UNLINKED",
    "EMAIL_CHANGE_REQUESTED",
    "EMAIL_CHANGED",
    "EMAIL_CHANGE_UNDONE",
    "NAME_CHANGED",
    "DATA_EXPORTED",
    "PASSWORD_CHANGED",
    "PASSWORD_RESET",
    "FACTOR_ADDED",
    "FACTOR_CHANGED",
    "FACTOR_REMOVED",
    "FACTOR_SUSPENDED",
    "FACTOR_DISABLED",
    "RECOVERY_CODES_ISSUED",
    "DEVICE_TRUSTED",
    "TRUST_ENDED",
    "SESSIONS_ENDED",
  ],
  /** Getting back in after losing every strong factor. */
  recovery: ["RECOVERY_ASKED", "RECOVERY_STARTED", "RECOVERY_STOPPED", "RECOVERY_FINISHED"],
  /** Signing in to other sites. */
  sites: ["SITE_ENTERED", "SITE_TOKENS_REVOKED"],
  /** Editors' work. */
  newsroom: ["ARTICLE_CHANGED"],
  /** Administration. The filter of this name also finds any other event that has `by` in its details. */
  staff: [
    "ADMIN_CONSENT",
    "UNLOCKED",
    "MFA_RESET",
    "PASS_ISSUED",
    "RESET_LINK_SENT",
    "IP_UNBLOCKED",
    "STAFF_INVITED",
    "MOVE_CANCELLED",
    "ROLE_CHANGED",
    "ACCOUNT_UPDATED",
    "ACCOUNT_SUSPENDED",
    "ACCOUNT_RESTORED",
    "ACCOUNT_DELETED",
    "SUBSCRIBERS_EXPORTED",
    "CLIENT_CREATED",
    "CLIENT_UPDATED",
    "CLIENT_SECRET_ROTATED",
    "CLIENT_REMOVED",
    "API_KEY_CREATED",
    "API_KEY_REMOVED",
    "ACCOUNTS_EXPORTED",
    "SECRETS_EXPORTED",
  ],
} as const;

export type EventGroup = keyof typeof EVENT_GROUPS;

export type AuditOutcome = (typeof EVENT_GROUPS)[EventGroup][number];

export const AUDIT_OUTCOMES: AuditOutcome[] = Object.values(EVENT_GROUPS).flat();

export interface AuditDraft {
  outcome: AuditOutcome;
  factorType?: Method | null;
  factorFallback?: boolean;
  /**
   * Ids, numbers and fixed words only: never a secret, an e-mail address, or text that someone typed.
   * `by` says who acted, when it was not the account's owner. `admin.details` in the messages words each detail.
   */
  details?: Record<string, string | number | boolean | string[] | undefined>;
}

/** Stands in an event's `by` when an operator's command acted. */
export const BY_COMMAND = "command";

/** Who acted, as an event's details name them. An API key is named too, since it may be removed later. */
export type Actor = { by: string; keyName?: string };

export interface AuditEvent<UserId = string> extends Required<AuditDraft> {
  userId: UserId;
  ip: string | null;
  userAgent: string;
  timestamp: Date;
}
