// A paired phone. Its cookie is not a session. It can only list prompts, answer them, and subscribe to notifications.
import { z } from "zod";
import { sealSecret } from "#lib/accounts/factors";
import { isPushService } from "#lib/delivery/push-services";
import {
  answerPrompt,
  waitingPrompts,
  type PromptReply,
  type PromptResult,
} from "#lib/mfa/pipeline/push-prompts";
import type { Context, Services } from "#lib/model/context";
import { LONG_LIVED_SECONDS } from "#lib/session/cookies";

const COOKIE = "approver";
/** How many accounts one phone can approve for. */
const MAX_CREDENTIALS = 5;

export const subscriptionSchema = z.object({
  endpoint: z.string().max(2048),
  // An uncompressed P-256 point and 16 bytes (RFC 8291).
  keys: z.object({ p256dh: z.base64url().length(87), auth: z.base64url().length(22) }),
});

export const credentialLookup = ({ keys }: Services, credential: string) => keys.hash("approver", credential);

const credentials = ({ cookies }: Context) => cookies.get(COOKIE)?.split(".").slice(0, MAX_CREDENTIALS) ?? [];

export const hasPaired = (ctx: Context) => credentials(ctx).length > 0;

const keep = ({ cookies }: Context, kept: string[]) =>
  cookies.set(COOKIE, kept.slice(0, MAX_CREDENTIALS).join("."), LONG_LIVED_SECONDS);

/** This phone's active and pending pairings. A pending pairing can only subscribe to notifications. */
export async function pairingsOfPhone(ctx: Context) {
  const lookups = credentials(ctx).map((credential) => credentialLookup(ctx, credential));
  if (lookups.length === 0) return [];
  return ctx.db.factor.findMany({
    where: { type: "PUSH", lookup: { in: lookups }, status: { in: ["pending", "active"] } },
    include: { account: { select: { email: true } } },
    orderBy: { createdAt: "desc" },
  });
}

/**
 * Adds a credential to the phone's cookie. It drops those that were revoked, or never confirmed for this same
 * account.
 */
export async function addApproverCredential(
  ctx: Context,
  credential: string,
  accountId: string,
): Promise<void> {
  const standing = (await pairingsOfPhone(ctx))
    .filter((each) => each.status === "active" || each.accountId !== accountId)
    .map(({ lookup }) => lookup);
  keep(ctx, [
    credential,
    ...credentials(ctx).filter((each) => standing.includes(credentialLookup(ctx, each))),
  ]);
}

/** One entry per account, each with what waits for it. */
export async function approverView(ctx: Context) {
  const pairings = await pairingsOfPhone(ctx);
  return Promise.all(
    [...Map.groupBy(pairings, ({ account }) => account.email)].map(async ([email, rows]) => {
      const phone = rows.find(({ status }) => status === "active");
      return {
        email,
        phoneId: phone?.id,
        accountId: phone?.accountId,
        prompts: phone ? await waitingPrompts(ctx, phone.accountId) : [],
      };
    }),
  );
}

/** Changes whenever the approver page has something else to show. */
export function viewMark(view: Awaited<ReturnType<typeof approverView>>): string {
  return view
    .map(({ phoneId, prompts }) => [phoneId ?? "pending", ...prompts.map(({ promptId }) => promptId)])
    .join();
}

export async function answerFromPhone(
  ctx: Context,
  phoneId: string,
  reply: PromptReply,
): Promise<PromptResult> {
  const phone = (await pairingsOfPhone(ctx)).find(({ id, status }) => id === phoneId && status === "active");
  if (!phone) return "gone";
  // Renew the cookie, so that it never expires on a phone that is in use.
  keep(ctx, credentials(ctx));
  return answerPrompt(ctx, phone, reply);
}

export async function subscribePhone(ctx: Context, subscription: z.infer<typeof subscriptionSchema>) {
  if (!isPushService(ctx.config, subscription.endpoint)) return false;
  const pairings = await pairingsOfPhone(ctx);
  for (const phone of pairings) {
    const secret = sealSecret(ctx.keys, phone, JSON.stringify(subscription));
    await ctx.db.factor.updateMany({ where: { id: phone.id }, data: { secret } });
  }
  return pairings.length > 0;
}
