import type { Settings } from "#lib/platform/settings";
import type { Role } from "./roles.ts";

export interface Rule {
  /** `roles.ts` says which other roles include this one. */
  role: Role;
  /** "best" is the strongest level that the account can reach. For an account with no factor, that is a first step. */
  level: "strong" | "best";
  /** "fresh" is MFA_STEP_UP_SECONDS; "session" is any time since signing in; "never" always asks. */
  maxAge: "fresh" | "session" | "never";
  /** Needs a verification made for this very action, and spends it. */
  singleUse: boolean;
}

export const SENSITIVE_ACTIONS = {
  "change-factors": { role: "reader", level: "best", maxAge: "fresh", singleUse: false },
  "remove-factor": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  "change-password": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  "change-email": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  "export-data": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  "unlink-identity": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  "link-identity": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  "delete-account": { role: "reader", level: "best", maxAge: "fresh", singleUse: true },
  // These always ask. Each site has its own rule, and the provider begins a step-up only when that rule is not met.
  "enter-site": { role: "reader", level: "best", maxAge: "never", singleUse: false },
  "enter-site-by-key": { role: "reader", level: "strong", maxAge: "never", singleUse: false },
  "view-newsroom": { role: "editor", level: "strong", maxAge: "session", singleUse: false },
  "edit-article": { role: "editor", level: "strong", maxAge: "fresh", singleUse: false },
  "view-subscribers": { role: "editor", level: "strong", maxAge: "fresh", singleUse: false },
  "export-subscribers": { role: "editor", level: "strong", maxAge: "fresh", singleUse: true },
  "admin-consent": { role: "support", level: "strong", maxAge: "fresh", singleUse: false },
  "view-console": { role: "support", level: "strong", maxAge: "fresh", singleUse: false },
  "help-account": { role: "support", level: "strong", maxAge: "fresh", singleUse: false },
  "issue-pass": { role: "support", level: "strong", maxAge: "fresh", singleUse: true },
  // The parts of the console that support staff do not see.
  "view-admin": { role: "admin", level: "strong", maxAge: "fresh", singleUse: false },
  "manage-accounts": { role: "admin", level: "strong", maxAge: "fresh", singleUse: false },
  "manage-sites": { role: "admin", level: "strong", maxAge: "fresh", singleUse: false },
  "manage-api-keys": { role: "admin", level: "strong", maxAge: "fresh", singleUse: false },
  "reset-mfa": { role: "admin", level: "strong", maxAge: "fresh", singleUse: true },
  "move-account": { role: "admin", level: "strong", maxAge: "fresh", singleUse: true },
  "invite-staff": { role: "admin", level: "strong", maxAge: "fresh", singleUse: true },
  "delete-on-request": { role: "admin", level: "strong", maxAge: "fresh", singleUse: true },
} as const satisfies Record<string, Rule>;

export type SensitiveAction = keyof typeof SENSITIVE_ACTIONS;

export const ACTION_NAMES = Object.keys(SENSITIVE_ACTIONS) as [SensitiveAction, ...SensitiveAction[]];

/** The role that an action needs on this site. A setting can keep the list of subscribers from editors. */
export function roleNeededFor(
  settings: Pick<Settings, "SUBSCRIBERS_ADMINS_ONLY">,
  action: SensitiveAction,
): Role {
  const readsSubscribers = action === "view-subscribers" || action === "export-subscribers";
  return readsSubscribers && settings.SUBSCRIBERS_ADMINS_ONLY ? "admin" : SENSITIVE_ACTIONS[action].role;
}
