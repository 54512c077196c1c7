// Throttles are stored under keyed hashes, which do not say whom they keep out. So when a sign-in meets a wait,
// the account gets a note of the throttles concerned. The help desk reads these notes; no sign-in does.
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { inEvenTime } from "#lib/platform/even-time";
import { auditedNetwork } from "#lib/platform/ip";
import { passwordThrottles } from "./password.ts";
import { ipThrottleKeys } from "./unblock.ts";

const NOTE = `-- prepare: note-sign-in-wait
  INSERT INTO sign_in_waits ("accountId", kind, "throttleKeys", network, at)
  SELECT id, $2, $3::text[], $4, $5::timestamptz FROM accounts
  WHERE email = $1 AND EXISTS (SELECT FROM throttles WHERE key = ANY ($3) AND "blockedUntil" > $5)
  ON CONFLICT ("accountId", kind) DO UPDATE SET ("throttleKeys", network, at) = ($3, $4, $5)`;

/** A note that cannot be written must not change the answer that the visitor gets. */
async function note(ctx: Context, email: string, kind: string, keys: string[], network: string | null) {
  await ctx.db
    .$executeRawUnsafe(NOTE, email, kind, keys, network, new Date(ctx.now()))
    .catch((err: unknown) => ctx.log.warn({ err }, "a wait could not be noted for the help desk"));
}

/**
 * Call it when an IP address's wait refuses a visitor. It takes the same time whether or not `email` has an account.
 */
export async function noteIpWait(ctx: Context, email: string): Promise<void> {
  const { ip } = ctx.visitor;
  if (ip) await inEvenTime(note(ctx, email, "ip", ipThrottleKeys(ctx, ip), auditedNetwork(ip)));
}

/** Call it after a wrong password, which may have begun a wait. */
export function notePasswordWait(ctx: Context, account: Account): Promise<void> {
  const keys = passwordThrottles(ctx, account).map(({ key }) => key);
  return note(ctx, account.email, "password", keys, null);
}
