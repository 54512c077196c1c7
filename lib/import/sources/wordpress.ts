import { WORDPRESS_PREFIX } from "#lib/accounts/imported/schemes";
import type { OldFactor } from "../entry.ts";
import { BACKUP_CODES, OTHER_FACTOR, OWN_EMAIL_CODES, SECURITY_KEY, UNREADABLE_APP } from "./factors.ts";

/** A plain bcrypt or argon2 hash does not show that it is WordPress's, so it is marked. */
export const wordPressHash = (hash: string) => (/^\$(2|argon2)/.test(hash) ? WORDPRESS_PREFIX + hash : hash);

/**
 * The factors that the Two-Factor plugin really asks for. `list` is a PHP array of the enabled providers, such as
 * `a:1:{i:0;s:15:"Two_Factor_Totp";}`, and `apps` are the stored authenticator secrets.
 */
export function enabledInWordPress(list: string | undefined, apps: OldFactor[]): OldFactor[] {
  // What remains, without the array's own syntax, is the providers' class names.
  const providers = new Set(list?.replace(/\b[ais]:\d+/g, "").match(/[^\s{}[\]":;,]+/g));
  return [...providers].flatMap((provider) => {
    if (provider === "Two_Factor_Totp") return apps.length > 0 ? apps : UNREADABLE_APP;
    if (provider === "Two_Factor_Email") return OWN_EMAIL_CODES;
    if (provider === "Two_Factor_Backup_Codes") return BACKUP_CODES;
    // This provider is for testing, and lets everyone through.
    if (provider === "Two_Factor_Dummy") return [];
    return /U2F|WebAuthn/i.test(provider) ? SECURITY_KEY : OTHER_FACTOR;
  });
}
