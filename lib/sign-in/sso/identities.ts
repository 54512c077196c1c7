import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { personName } from "#lib/accounts/details";
import { findProfile } from "#lib/accounts/profile";
import type { Account, Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { bestLevel } from "#lib/model/holdings";
import type { Visit } from "#lib/model/session";
import { createReader } from "#lib/session/create-reader";
import { isSignedIn } from "#lib/session/is-signed-in";
import { confirmMailbox } from "../confirm-mailbox.ts";
import type { Assertion } from "./provider.ts";

type NoAccount = "unverified" | "unvouched" | "taken" | "mailboxOnly" | "unlinked" | "signUpClosed";

/**
 * The account that an identity signs in to. Its e-mail address matters only the first time. No provider can set a
 * role.
 */
export async function accountFor(ctx: Context, assertion: Assertion): Promise<Account | NoAccount> {
  const { issuer, subject, email, name } = assertion;
  const identity = await ctx.db.identity.findUnique({ where: { issuer_subject: { issuer, subject } } });
  const known = identity && (await findProfile(ctx.db, "id", identity.accountId));
  if (known && !wouldSkipPassword(known)) return known.account;
  if (known) return changeAccount(ctx, known.account.id, (change) => refuse(change, "mailboxOnly"));
  if (assertion.isVerified === null) {
    ctx.log.warn(
      "the single sign-on provider sends neither email_verified nor xms_edov: add one to its tokens",
    );
    return "unvouched";
  }
  if (!email) return "unverified";

  const owner = await findProfile(ctx.db, "email", email);
  if (owner) return changeAccount(ctx, owner.account.id, (change) => linkByEmail(ctx, change, assertion));
  if (!ctx.config.SIGN_UP) return "signUpClosed";
  // Another request may create the account first. Either way, it exists after this call.
  await createReader(ctx, email, null, (change) => {
    // A name that we cannot store must not stop the sign-up.
    change.update({ name: personName.safeParse(name).data ?? null });
    return link(ctx, change, assertion);
  });
  return accountFor(ctx, assertion);
}

async function linkByEmail(ctx: Context, change: AccountChange, assertion: Assertion) {
  const { account } = change;
  const linked = await linkedAt(change, assertion.issuer);
  // An e-mail address that the provider has handed on to someone else must not bring the account with it.
  if (linked && linked.subject !== assertion.subject) return refuse(change, "taken");
  if (hasOnlyMailbox(change)) return refuse(change, "mailboxOnly");
  if (linked) return account;
  // Otherwise the next sign-on would take back the owner's unlinking.
  if (account.linkingBarred) return refuse(change, "unlinked");
  // A former holder of the mailbox, such as someone who has left a company, must not get its next holder's account.
  if (assertion.mayHaveChangedHands) return refuse(change, "unlinked");
  const confirmed = await confirmMailbox(ctx, change);
  change.notify({ kind: "identity-linked" });
  await link(ctx, change, assertion);
  return confirmed;
}

/** The help desk's panel reads each of these from the audit log, as the cause of that name. */
const CAUSES = { unlinked: "ssoUnlinked", taken: "ssoTaken", mailboxOnly: "ssoMailboxOnly" } as const;

function refuse({ audit }: AccountChange, reason: keyof typeof CAUSES) {
  audit({ outcome: "SSO_REFUSED", details: { refusal: CAUSES[reason] } });
  return reason;
}

/**
 * Links an identity at the request of the signed-in owner, who has stepped up for it. The provider's e-mail address
 * does not matter here: Apple, for one, may give a made-up address that only forwards mail.
 */
export function linkToOwner(ctx: Context, { account, session }: Visit, assertion: Assertion) {
  const { issuer, subject } = assertion;
  return changeAccount(ctx, account.id, async (change) => {
    const { tx } = change;
    if (!(await isSignedIn(tx, session))) return "expired";
    const used = await tx.identity.findUnique({ where: { issuer_subject: { issuer, subject } } });
    if (used) return used.accountId === account.id ? "linked" : "linkedElsewhere";
    if (await linkedAt(change, issuer)) return "taken";
    if (wouldSkipPassword(change)) return "mailboxOnly";
    change.notify({ kind: "identity-linked" });
    await link(ctx, change, assertion);
    return "linked";
  });
}

/** Whoever holds a mailbox can get an identity for it, so e-mail codes cannot be the second step after one. */
const hasOnlyMailbox = (profile: Profile) => bestLevel(profile) === "basic";

/** Whether an identity plus an e-mail code would let the mailbox alone get past the account's password. */
const wouldSkipPassword = (profile: Profile) =>
  profile.account.passwordHash !== null && hasOnlyMailbox(profile);

const linkedAt = ({ tx, account }: AccountChange, issuer: string) =>
  tx.identity.findFirst({ where: { accountId: account.id, issuer } });

async function link({ now }: Context, { tx, account, audit }: AccountChange, { issuer, subject }: Assertion) {
  await tx.identity.create({ data: { issuer, subject, accountId: account.id, createdAt: new Date(now()) } });
  audit({ outcome: "IDENTITY_LINKED" });
}
