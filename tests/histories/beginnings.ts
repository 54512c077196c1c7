// Random moves seldom get far into a recovery or an undo, so most histories begin in the middle of one.

const ENDS_A_RECOVERY = /cancels|owner signs in|resets|changes the (password|address|role)|admin/;
const REVOKES = /owner (changes|ends|replaces|resets|unlinks)|admin/;

const RECOVERABLE = /^(an app|a passkey|e-mail codes)/;
const SETTLED_APP = /^an app( and|$)/;

const hasBoth = ({ password, mailbox }) => password && mailbox;
const hasMailbox = ({ mailbox }) => mailbox;

/**
 * `opening` lists the moves that lead there. The first move after it is one that matches `next`, and the rest are
 * drawn from all. `when` chooses the strangers, and `accounts` the kinds of account.
 */
export const BEGINNINGS = {
  "nothing has happened yet": { opening: [], next: /./ },
  "the owner has entered a site": { opening: ["owner enters a site"], next: REVOKES },
  "support staff have issued themselves a pass": {
    when: ({ support }) => support,
    accounts: /^an app|passkey|^e-mail/,
    opening: ["support stranger tries a pass alone"],
    next: /support|admin changes the role/,
  },
  "support staff know of the owner's recovery": {
    when: ({ support }) => support,
    opening: ["owner starts a recovery", "support stranger signs the account out"],
    next: /support|by a pass/,
  },
  "the role has just changed": { opening: ["admin changes the role"], next: /owner|stranger/ },

  "the owner's recovery is waiting": {
    accounts: RECOVERABLE,
    opening: ["owner starts a recovery"],
    next: ENDS_A_RECOVERY,
  },
  "the owner's wait is nearly over": {
    accounts: RECOVERABLE,
    opening: ["owner starts a recovery", "the wait is nearly over"],
    next: /cancels|owner signs in/,
  },
  "the owner has lost everything, and waited": {
    accounts: RECOVERABLE,
    opening: ["owner loses everything", "owner starts a recovery", "the wait ends"],
    next: /finishes|days/,
  },
  "a stranger's recovery is waiting": {
    when: hasBoth,
    accounts: RECOVERABLE,
    opening: ["stranger asks for a recovery"],
    next: ENDS_A_RECOVERY,
  },
  "a stranger's recovery has waited": {
    when: hasBoth,
    accounts: RECOVERABLE,
    opening: ["stranger asks for a recovery", "the wait ends", "stranger finishes their recovery"],
    next: /owner (cancels|signs in)/,
  },
  "a stranger has tried the mailbox": {
    when: hasMailbox,
    accounts: RECOVERABLE,
    opening: ["stranger opens the owner's recovery link", "stranger resets the password"],
    next: /stranger (asks for a recovery|signs in|guesses codes)/,
  },

  "the address has just changed": { opening: ["owner changes the address"], next: /undoes|recovery|admin/ },
  "a new app has just changed the address": {
    accounts: SETTLED_APP,
    opening: ["owner adds an app", "owner changes the address"],
    next: /undoes/,
  },
  "a new app changed the address days ago": {
    opening: ["owner adds an app", "owner changes the address", "days pass"],
    next: /undoes/,
  },
  "the lost app was replaced, and the address changed": {
    when: hasMailbox,
    accounts: SETTLED_APP,
    opening: ["owner replaces what was lost", "owner changes the address"],
    next: /stranger undoes/,
  },

  "a stranger is guessing": {
    when: ({ password }) => password,
    opening: ["stranger guesses codes"],
    next: /owner/,
  },
  "a stranger has used up the sign-in codes": {
    when: ({ password, mailbox, cookies }) => !password && !mailbox && !cookies,
    opening: ["stranger uses up the mailed codes", "owner signs in by mailed code in a new browser"],
    next: /mailed code/,
  },
  "a stranger has given a sign-in code, before and after a reset": {
    when: ({ password, mailbox, phone }) => mailbox && !password && !phone,
    accounts: /^e-mail codes$/,
    opening: [
      "stranger signs in by mailed code",
      "stranger resets the password",
      "stranger signs in by mailed code",
    ],
    next: /mailed code|stranger asks for a recovery/,
  },
  "a stranger has signed in by e-mail code": {
    when: hasBoth,
    accounts: /^an app and e-mail codes/,
    opening: ["stranger signs in", "stranger sends a grave form", "stranger changes the factors"],
    next: /stranger (downloads|guesses codes)/,
  },
  "a stranger is using the owner's session": {
    when: ({ cookies, phone }) => cookies || phone,
    opening: ["stranger copies the cookies", "stranger sends a grave form", "stranger changes the factors"],
    next: /stranger (downloads|ends)/,
  },
  "a stolen cookie has entered a site": {
    when: ({ cookies, phone }) => cookies || phone,
    opening: ["stranger copies the cookies", "stranger enters a site"],
    next: /owner (changes the password|ends)/,
  },
  "a stolen cookie has entered a site, and the owner has verified since": {
    when: ({ cookies }) => cookies,
    opening: ["stranger copies the cookies", "stranger enters a site", "owner downloads their data"],
    next: /stranger/,
  },
};
