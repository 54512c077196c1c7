import { hashPassword } from "#lib/accounts/password";
import { passwordProblem } from "#lib/accounts/password-rules";
import { translator } from "#lib/i18n/translator";
import { openLink, type Redemption } from "#lib/links/links";
import { openFirstSession } from "#lib/mfa/pipeline/open-session";
import type { Context } from "#lib/model/context";
import { leadingTo, signInPath } from "#lib/model/paths";

/** The password is chosen here, by whoever holds the link, so it can never be a stranger's. */
export async function confirmSignUp(ctx: Context, token: string, password: string): Promise<Redemption> {
  const link = (await openLink(ctx, "signUp", token))?.link;
  if (!link || !ctx.config.SIGN_UP) return { outcome: "DEAD_LINK" };
  const { email, tokenHash, returnTo } = link;
  const reason = passwordProblem(translator(ctx.visitor.locale), ctx.config, password, email);
  if (reason) return { outcome: "WEAK_PASSWORD", reason };

  // If several confirmations arrive at once, the unique index on e-mail addresses lets only one through.
  const passwordHash = await hashPassword(ctx, password);
  const result = await openFirstSession(
    ctx,
    { email, passwordHash },
    { via: "password", returnTo: leadingTo("/sign-up/welcome", returnTo) },
    ({ tx }) => tx.link.deleteMany({ where: { tokenHash } }),
  );
  if (!result) return { outcome: "DEAD_LINK" };
  return { outcome: "DONE", redirectTo: "redirectTo" in result ? result.redirectTo : signInPath(returnTo) };
}
