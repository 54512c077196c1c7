/** The pages of which a sandbox shows a simplified copy, by their real paths. */
export const SANDBOX_PAGES = [
  "/sign-in",
  "/sign-in/code",
  "/dashboard",
  "/account/security",
  "/newsroom",
  "/admin",
  "/admin/consent",
] as const;
export type SandboxPage = (typeof SANDBOX_PAGES)[number];

/** These are drawn from their query too, which holds a link's token or a ticket. */
export const RECOVERY_PAGES = [
  "/recover",
  "/recover/start",
  "/recover/cancel",
  "/account/security/replace",
  "/account/security/replace/remove",
] as const;
export type RecoveryPage = (typeof RECOVERY_PAGES)[number];
