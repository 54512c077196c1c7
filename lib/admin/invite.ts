import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { createAccount } from "#lib/accounts/create";
import { hashPassword } from "#lib/accounts/password";
import { passwordProblem } from "#lib/accounts/password-rules";
import { translator } from "#lib/i18n/translator";
import { openLink, type Redemption } from "#lib/links/links";
import { linkJob } from "#lib/links/request-link";
import { openSession } from "#lib/mfa/pipeline/open-session";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { DEFAULT_DESTINATION, signInPath } from "#lib/model/paths";
import { isStaff, type Role } from "#lib/model/roles";
import { endWhatChangeEnds } from "#lib/revocation/end";

export type Invitation = { outcome: "invited" | "taken"; id: string } | { outcome: "no-mail" };

/**
 * Creates a staff account with no password, and mails a link to choose one. The account exists from the start,
 * so that an admin can see an invitation and withdraw it by deleting the account.
 * Inviting the same person to the same role again sends a new link, until they have a way to sign in.
 */
export async function inviteStaff(ctx: Context, email: string, role: Role, by: string): Promise<Invitation> {
  if (!ctx.senders.mail) return { outcome: "no-mail" };
  const invite = ({ queue, audit }: AccountChange) => {
    queue(linkJob(ctx, { purpose: "invite", email, returnTo: DEFAULT_DESTINATION }));
    audit({ outcome: "STAFF_INVITED", details: { by, role } });
  };
  const created = await createAccount(ctx, { email, role, passwordHash: null }, invite);
  if (created) return { outcome: "invited", id: created };

  const { id } = await ctx.db.account.findUniqueOrThrow({ where: { email }, select: { id: true } });
  return changeAccount(ctx, id, (change): Invitation => {
    if (change.account.role !== role || !isStillInvited(change)) return { outcome: "taken", id };
    invite(change);
    return { outcome: "invited", id };
  });
}

/** Nobody has chosen a password for this staff account, or signed in to it in any other way. */
export const isStillInvited = ({ account, factors }: Profile) =>
  isStaff(account.role) && !account.passwordHash && account.knownDevices.length === 0 && factors.length === 0;

/** Sets the first password and signs in. Staff must hold a strong factor, so the next page sets one up. */
export async function acceptInvitation(ctx: Context, token: string, password: string): Promise<Redemption> {
  const { link, profile } = (await openLink(ctx, "invite", token)) ?? {};
  if (!link || !profile || !isStillInvited(profile)) return { outcome: "DEAD_LINK" };
  const reason = passwordProblem(translator(ctx.visitor.locale), ctx.config, password, link.email);
  if (reason) return { outcome: "WEAK_PASSWORD", reason };
  const passwordHash = await hashPassword(ctx, password);

  const account = await changeAccount(ctx, profile.account.id, async (change) => {
    if (!isStillInvited(change) || change.account.email !== link.email) return null;
    await endWhatChangeEnds(ctx, change, "password-changed");
    change.update({ passwordHash });
    change.audit({ outcome: "PASSWORD_CHANGED" });
    return { ...change.account, passwordHash };
  });
  if (!account) return { outcome: "DEAD_LINK" };
  const result = await openSession(ctx, account, { via: "password", returnTo: link.returnTo });
  return {
    outcome: "DONE",
    redirectTo: "redirectTo" in result ? result.redirectTo : signInPath(link.returnTo),
  };
}
