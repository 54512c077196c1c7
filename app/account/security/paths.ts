import type { AddableType } from "#lib/enrolment/limits";
import { safePath, withQuery } from "#lib/model/paths";
import type { Fields } from "#lib/web/form-state";

export const SECURITY_PATH = "/account/security";

/** What the security page can report as just done. Each has its text under `securityPage.done`. */
export const DONE = [
  "added",
  "number-replaced",
  "renamed",
  "preferred",
  "removed",
  "removed-last",
  "removed-lost",
  "recovered",
  "codes-saved",
  "password-changed",
  "sessions-ended",
  "devices-forgotten",
] as const;

export const donePath = (done: (typeof DONE)[number], returnTo?: string) =>
  withQuery(SECURITY_PATH, { done, returnTo });

/**
 * After these refusals the form is no longer drawn, so the page shows them. Their texts are under
 * `enrolment.problems`.
 */
export const PROBLEMS = ["gone", "must-keep", "cannot-add", "replacement-over"] as const;

export const problemPath = (problem: (typeof PROBLEMS)[number], returnTo?: string) =>
  withQuery(SECURITY_PATH, { problem, returnTo });

export const addPath = (type: AddableType, carried: Fields) =>
  withQuery(`${SECURITY_PATH}/add/${type.toLowerCase()}`, carried);

export const recoveryCodesPath = (returnTo?: string) =>
  withQuery(`${SECURITY_PATH}/backup-codes`, { returnTo });

/** Where someone was going when they were asked, or invited, to set up a factor. */
export const onwardPath = (returnTo: string | undefined) => (returnTo ? safePath(returnTo) : undefined);

/** What each page and form of a set-up hands to the next. `replacing` is the type that was lost, or "any". */
export const carriedIn = ({ returnTo, ticket, replacing }: Fields) => ({
  returnTo: onwardPath(returnTo),
  ticket,
  replacing,
});
