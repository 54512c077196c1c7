import { composeMail } from "#lib/delivery/compose";
import type { SignInCodeFacts } from "#lib/delivery/templates/sign-in-code";
import { browserOf } from "#lib/model/browser";
import type { Context } from "#lib/model/context";
import type { SendResult } from "#lib/model/senders";

/** Sends at once, and says in the mail which browser asked, and from where. */
export async function mailNow(ctx: Context, email: string, facts: SignInCodeFacts): Promise<SendResult> {
  const { ip, userAgent, locale } = ctx.visitor;
  const from = { browser: browserOf(userAgent), place: (ip && (await ctx.locate(ip))?.name) || null };
  const letter = composeMail(ctx, { email, locale }, "signInCode", { ...facts, ...from });
  // From the draft "Origin-Bound One-Time Codes": a phone that knows it offers the code on this site alone.
  if (facts.kind === "code")
    letter.headers = { "One-Time-Code": `code=${facts.code}; origin=${ctx.config.hostname}` };
  return (await ctx.senders.mail?.(letter)) ?? "failed";
}
