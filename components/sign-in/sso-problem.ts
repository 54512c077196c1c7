import { getTranslations } from "next-intl/server";
import { duration } from "#lib/i18n/translator";
import type { Context } from "#lib/model/context";
import { findProvider } from "#lib/sign-in/sso/provider";
import { SSO_PROBLEMS, ssoWaitSeconds } from "#lib/sign-in/sso/trip";

/**
 * Explains why signing in at a provider failed. The query only chooses among our own texts and providers, and is
 * never shown.
 */
export async function explainSsoProblem(ctx: Context, query: { problem?: string; provider?: string }) {
  const provider = findProvider(ctx.config, query.provider);
  const problem = SSO_PROBLEMS.find((each) => each === query.problem);
  if (!provider || !problem) return null;
  const t = await getTranslations();
  const wait = duration(t, await ssoWaitSeconds(ctx));
  const values = { provider: provider.name, wait, contact: ctx.config.SUPPORT_CONTACT };
  return { provider, message: t(`sso.problems.${problem}`, values) };
}
