import { changeAccount } from "#lib/accounts/change";
import { hashNewPassword } from "#lib/accounts/new-password";
import { passwordProblem } from "#lib/accounts/password-rules";
import { translator } from "#lib/i18n/translator";
import { openLink, credentialsHashOf, type Redemption } from "#lib/links/links";
import { afterReset } from "#lib/mfa/machine/attempts";
import { offeredMethods } from "#lib/mfa/pipeline/offers";
import type { Profile } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import { hasMfa } from "#lib/model/holdings";
import { signInPath, withQuery } from "#lib/model/paths";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { familiarBrowser, markResetter } from "#lib/session/familiar";
import { passwordThrottles } from "#lib/throttle/password";

/**
 * Replaces the password, and ends the waits that wrong guesses have caused. It signs nobody in, and keeps the
 * factors.
 */
export async function resetPassword(ctx: Context, token: string, password: string): Promise<Redemption> {
  const { link, profile } = (await openLink(ctx, "reset", token)) ?? {};
  if (!link || !profile) return { outcome: "DEAD_LINK" };
  const reason = passwordProblem(translator(ctx.visitor.locale), ctx.config, password, link.email);
  if (reason) return { outcome: "WEAK_PASSWORD", reason };
  const hashed = await hashNewPassword(ctx, profile.account, password);

  const isReset = await changeAccount(ctx, profile.account.id, async (change) => {
    const { account } = change;
    // Another reset, or a change of password, may have taken the lock first.
    if (credentialsHashOf(ctx.keys, account) !== link.standing) return false;

    // A stranger may have registered an unconfirmed e-mail address in the old system, and linked a provider here since.
    if (!account.emailVerified && !familiarBrowser(ctx, account)) {
      const { count } = await change.tx.identity.deleteMany({ where: { accountId: account.id } });
      if (count > 0) change.audit({ outcome: "IDENTITY_UNLINKED" });
    }
    await endWhatChangeEnds(ctx, change, "password-reset");
    change.update({
      ...hashed,
      passwordUnproven: true,
      // That stranger may also hold a factor, such as a passkey, and other sites must not take them for the
      // mailbox's owner. So an account with a factor is verified only when this browser passes that factor.
      emailVerified: account.emailVerified || !hasMfa(change),
      emailCodesBarred: hasMfa(change),
    });
    change.update({ attempts: afterReset(account.attempts, ctx.config, ctx.now()), sends: [] });
    change.audit({ outcome: "PASSWORD_RESET" });
    change.notify({ kind: "password-reset" });
    return true;
  });
  if (!isReset) return { outcome: "DEAD_LINK" };

  markResetter(ctx, hashed.passwordHash);
  const throttleKeys = passwordThrottles(ctx, profile.account).map(({ key }) => key);
  await ctx.db.throttle.deleteMany({ where: { key: { in: throttleKeys } } });
  return { outcome: "DONE", redirectTo: withQuery(signInPath(link.returnTo), { after: "reset" }) };
}

/** What the sign-in after a reset will accept, or null if it will ask for no factor. It may be nothing. */
export function methodsAfterReset(services: Services, profile: Profile): Method[] | null {
  if (!hasMfa(profile)) return null;
  const barred = { ...profile, account: { ...profile.account, emailCodesBarred: true } };
  return offeredMethods(services, barred, { action: null, passed: [], firstOffered: null });
}
