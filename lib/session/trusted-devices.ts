import { randomUUID } from "node:crypto";
import type { TrustedDevice } from "#lib/generated/client";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Surroundings } from "#lib/model/risk";
import type { Session } from "#lib/model/session";
import type { Queryable } from "#lib/platform/database/client";
import { randomToken } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { hashToken, trustTokens } from "./cookies.ts";

/**
 * Trust that was given after a mailed sign-in code is stored under another hash, and only such trust is honoured
 * after a code. Otherwise a lost phone with the mailbox on it would get past both the password and the factor.
 */
const hashTrustAfterCode = (ctx: Context, token: string) => hashToken(ctx, `after-code:${token}`);

export function newTrustedDevice(
  ctx: Context,
  accountId: string,
  { browser, place }: Surroundings,
  via: Session["via"],
) {
  const token = randomToken();
  const row: TrustedDevice = {
    id: randomUUID(),
    accountId,
    tokenHash: (via === "code" ? hashTrustAfterCode : hashToken)(ctx, token),
    browser,
    place: place?.name ?? null,
    lastUsedAt: new Date(ctx.now()),
    expiresAt: new Date(ctx.now() + ctx.config.MFA_TRUST_SECONDS * SECOND),
  };
  return { token, row };
}

export async function findTrustedDevice(ctx: Context, db: Queryable, account: Account, via: Session["via"]) {
  const skipsPassword = via === "code" && account.passwordHash !== null;
  const hashes = trustTokens(ctx).flatMap((token) => [
    hashTrustAfterCode(ctx, token),
    ...(skipsPassword ? [] : [hashToken(ctx, token)]),
  ]);
  if (hashes.length === 0) return null;
  return db.trustedDevice.findFirst({
    where: { accountId: account.id, tokenHash: { in: hashes }, expiresAt: { gt: new Date(ctx.now()) } },
  });
}
