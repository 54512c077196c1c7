/**
 * What each change to an account ends. `endWhatChangeEnds` applies a row, and docs/security.md shows the table.
 * A column that a row leaves out is kept. "others" spares the session or the browser that made the change.
 */
export interface Ends {
  /** "unfinished" ends only sign-ins and step-ups that still wait for a code. */
  sessions?: "unfinished" | "others" | "all";
  /** Copies of the cookie of the session that made the change. That session gets a new token. */
  cookieCopies?: "all";
  /** Other sites' tokens. Those of an ended session always end with it, so "others" needs no work of its own. */
  siteTokens?: "others" | "all";
  trustedDevices?: "all";
  knownDevices?: "others" | "all";
  /** Mailed links that reset the password or confirm a new e-mail address. "own" spares the link of an admin's move. */
  links?: "own" | "all";
  /** Factors that are still being set up. */
  setUps?: "all";
  recovery?: "all";
  /** A help desk pass that has not been used. */
  pass?: "all";
}

const SIGNED_OUT_EVERYWHERE = {
  sessions: "all",
  cookieCopies: "all",
  siteTokens: "all",
  trustedDevices: "all",
  setUps: "all",
  recovery: "all",
  pass: "all",
} as const satisfies Ends;

const SIGNED_OUT_ELSEWHERE = { ...SIGNED_OUT_EVERYWHERE, sessions: "others" } as const satisfies Ends;

/** For changes that have no reason to doubt the browser that makes them, so it keeps its cookie and its sites. */
const OTHERS_SIGNED_OUT = { ...SIGNED_OUT_ELSEWHERE, cookieCopies: undefined, siteTokens: "others" } as const;

export const WHAT_A_CHANGE_ENDS = {
  // The owner's changes
  "password-changed": { ...SIGNED_OUT_ELSEWHERE, knownDevices: "others", links: "all" },
  // An admin moves an account because its mailbox is lost, so whoever holds that mailbox must not stop the move.
  "password-reset": { ...SIGNED_OUT_EVERYWHERE, knownDevices: "others", links: "own" },
  "factor-added": { trustedDevices: "all" },
  // A known browser can remove factors in an undo, and one of the others may be on the phone that held the factor.
  "factor-removed": { trustedDevices: "all", knownDevices: "others" },
  "lost-factor-removed": { ...OTHERS_SIGNED_OUT, knownDevices: "others" },
  "identity-unlinked": OTHERS_SIGNED_OUT,
  // Codes and links that went to the old e-mail address must stop working.
  "email-changed": {
    sessions: "unfinished",
    trustedDevices: "all",
    links: "all",
    setUps: "all",
    recovery: "all",
    pass: "all",
  },
  "email-change-undone": { ...SIGNED_OUT_EVERYWHERE, knownDevices: "others", links: "all" },
  "recovery-finished": { ...OTHERS_SIGNED_OUT, knownDevices: "others", links: "all" },
  // A reader who is waiting for a recovery must be able to sign the lost phone out without stopping it.
  // That phone is forgotten too, or it could remove the owner's new factor by undoing a later change of e-mail address.
  "end-all": { ...SIGNED_OUT_ELSEWHERE, knownDevices: "others", recovery: undefined },

  // Changes by staff, by a command or through the accounts API
  "signed-out-by-staff": SIGNED_OUT_EVERYWHERE,
  // Stopping a recovery bars its password from asking again, which could close the last way in. So only an admin's
  // sign-out stops one.
  "signed-out-by-support": { ...SIGNED_OUT_EVERYWHERE, recovery: undefined },
  "mfa-reset": { ...SIGNED_OUT_EVERYWHERE, knownDevices: "all" },
  "role-changed": SIGNED_OUT_EVERYWHERE,
  suspended: SIGNED_OUT_EVERYWHERE,
  // A stranger may hold the old mailbox, and may have used it to sign in.
  "moved-by-staff": { ...SIGNED_OUT_EVERYWHERE, knownDevices: "all", links: "all" },

  // Nothing needs to apply this row: the database deletes all of it together with the account.
  deleted: { ...SIGNED_OUT_EVERYWHERE, knownDevices: "all", links: "all" },
} as const satisfies Record<string, Ends>;

export type ChangeName = keyof typeof WHAT_A_CHANGE_ENDS;
