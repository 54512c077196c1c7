import { randomUUID } from "node:crypto";
import {
  findEmailChanges,
  isConfirmed,
  saveEmailChange,
  type EmailChange,
} from "#lib/accounts/email-changes";
import { changeAccount } from "#lib/accounts/change";
import { credentialsHashOf } from "#lib/links/links";
import type { Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import type { Wait } from "#lib/model/outcomes";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { isSignedIn } from "#lib/session/is-signed-in";
import { countFailure, secondsToWait, type Throttle } from "#lib/throttle/back-off";
import { ipBudget, spend } from "#lib/throttle/budget";
import { inboxOf } from "#lib/throttle/sign-in-codes";
import { letterJob } from "./letters.ts";
import { judgeAuthority } from "./ways-in.ts";

/** Never looks the new e-mail address up, so neither its answer nor its timing can tell who has an account. */
export async function requestEmailChange(
  ctx: Context,
  { account: { id: accountId }, session }: Visit,
  to: string,
): Promise<{ outcome: "QUEUED" | "SIGNED_OUT" } | Wait> {
  const throttles = throttlesFor(ctx, accountId, to);
  for (const throttle of throttles) {
    if (await countFailure(ctx, ctx.db, throttle)) continue;
    return { outcome: "THROTTLED", retryAfterSeconds: await secondsToWait(ctx, throttles) };
  }
  const retryAfterSeconds = await spend(ctx, [ipBudget(ctx, "CAP_MAILS_PER_ADDRESS")]);
  if (retryAfterSeconds > 0) return { outcome: "THROTTLED", retryAfterSeconds };
  return changeAccount(ctx, accountId, async (change) => {
    const { tx, account, queue, audit } = change;
    if (!(await isSignedIn(tx, session))) return { outcome: "SIGNED_OUT" };
    const id = randomUUID();
    await tx.addressChange.deleteMany({ where: { accountId, afterEvent: null } });
    await saveEmailChange(ctx.keys, tx, {
      id,
      accountId,
      afterEvent: null,
      expiresAt: new Date(ctx.now() + ctx.config.SIGN_UP_LINK_SECONDS * SECOND),
      from: account.email,
      to,
      standing: credentialsHashOf(ctx.keys, account),
      ...judgeAuthority(ctx, change, session),
    });
    queue(letterJob({ step: "confirm", id }));
    audit({ outcome: "EMAIL_CHANGE_REQUESTED" });
    return { outcome: "QUEUED" };
  });
}

function throttlesFor({ keys, config }: Services, accountId: string, to: string): Throttle[] {
  const keysOf = [keys.hash("address-change-by", accountId), keys.hash("address-change-to", inboxOf(to))];
  return keysOf.map((key) => ({ key, limit: config.THROTTLE_LINKS_PER_RECIPIENT }));
}

export const canBeConfirmed = ({ keys }: Services, account: Account, change: EmailChange) =>
  !isConfirmed(change) && change.standing === credentialsHashOf(keys, account);

/** The e-mail address that the account has asked for, and not yet confirmed. */
export async function awaitedEmail(services: Services, account: Account): Promise<string | undefined> {
  const changes = await findEmailChanges(services, services.db, { accountId: account.id });
  return changes.find((change) => canBeConfirmed(services, account, change))?.to;
}
