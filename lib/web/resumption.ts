import { FORM_FIELD, withoutSecrets, type Fields } from "./form-state.ts";

/**
 * The values of `FORM_FIELD.resume`. After a step-up, either the form submits itself or the reader presses its
 * button.
 */
export const RESUMED = { byItself: "auto", byHand: "hand" } as const;

/**
 * A form that holds long text sets this field. If the session has ended, the form then stays on screen with its text,
 * and is not redirected to sign-in.
 */
export const STAYS_FIELD = "_stays";

/** The `data` of the answer that such a form gets in place of the redirect. */
export const SIGNED_OUT = "signed-out";

/** The fields to act on, given what was posted and what a step-up had interrupted. */
export function resumedFields(posted: Fields, parked: Fields | undefined): Fields {
  const resumed = posted[FORM_FIELD.resume];
  if (!resumed || !parked) return posted;
  if (resumed === RESUMED.byItself) return parked;
  // Passwords are never sent back to the page, so they come back blank.
  const visible = withoutSecrets(parked);
  const secrets = Object.entries(parked).filter(([name]) => !(name in visible) && !posted[name]);
  return { ...posted, ...Object.fromEntries(secrets) };
}
