const MAX_RETURN_TO_LENGTH = 2000;
export const DEFAULT_DESTINATION = "/dashboard";

const BASE = "https://site.invalid";
// Landing on one of these would loop, or show JSON.
const NOT_DESTINATIONS = /^\/(api|sign-in|verify-mfa)(\/|$)/;

/** Returns `input` if it is a safe path on this site, and otherwise `fallback`. */
export function safePath(input: unknown, fallback = DEFAULT_DESTINATION): string {
  if (typeof input !== "string" || input.length > MAX_RETURN_TO_LENGTH) return fallback;
  if (!/^\/(?!\/)[^\\\p{Cc}]*$/u.test(input)) return fallback;
  const { pathname, search, hash } = new URL(input, BASE);
  // "/.//host" becomes "//host" once its dots are resolved.
  if (pathname.startsWith("//") || NOT_DESTINATIONS.test(pathname)) return fallback;
  const path = pathname + search + hash;
  return path.length > MAX_RETURN_TO_LENGTH ? fallback : path;
}

export function withQuery(path: string, query: Record<string, string | undefined>): string {
  const url = new URL(path, BASE);
  for (const [name, value] of Object.entries(query)) {
    if (value === undefined) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url.pathname + url.search + url.hash;
}

export const VERIFICATION_PARAM = "verification";

/** A step-up's screen has the step-up's id in its URL. A sign-in's screen has none. */
export const verifyPath = (verificationId?: string, path = "/verify-mfa") =>
  withQuery(path, { [VERIFICATION_PARAM]: verificationId });

export const SIGN_IN_REASONS = [
  "expired",
  "interrupted",
  "locked-out",
  "cancelled",
  "denied",
  "signed-out",
] as const;
type SignInReason = (typeof SIGN_IN_REASONS)[number];

export function signInPath(destination: string | undefined, reason?: SignInReason, risks?: string[]): string {
  return leadingTo(withQuery("/sign-in", { reason, risks: risks?.join() }), destination);
}

/** Adds `returnTo` to a path, so that the page remembers where the reader was going. */
export const leadingTo = (path: string, destination: string | undefined) =>
  withQuery(path, { returnTo: destination === DEFAULT_DESTINATION ? undefined : destination });

/** Where "back to the paper" leads: the paper's real site, or the sample paper's front page. */
export const homeUrl = ({ PAPER_URL }: { PAPER_URL?: string }) => PAPER_URL ?? "/";
