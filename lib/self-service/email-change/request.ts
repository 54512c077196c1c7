import { findEmailChanges, isConfirmed, type EmailChange } from "#lib/accounts/email-changes";
import { changeAccount } from "#lib/accounts/change";
import { credentialsHashOf } from "#lib/links/links";
import type { Account } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import type { Wait } from "#lib/model/outcomes";
import type { Visit } from "#lib/model/session";
import { isSignedIn } from "#lib/session/is-signed-in";
import { countOrWait, type Throttle } from "#lib/throttle/back-off";
import { ipBudget, spend } from "#lib/throttle/budget";
import { EMAIL_ADDRESSES_PER_INBOX, inboxOf } from "#lib/throttle/sign-in-codes";
import { storeRequest } from "./move.ts";
import { judgeAuthority } from "./ways-in.ts";

/** Never looks the new e-mail address up, so neither its answer nor its timing can tell who has an account. */
export async function requestEmailChange(
  ctx: Context,
  { account: { id: accountId }, session }: Visit,
  to: string,
): Promise<{ outcome: "QUEUED" | "SIGNED_OUT" } | Wait> {
  const retryAfterSeconds =
    (await countOrWait(ctx, throttlesFor(ctx, accountId, to))) ||
    (await spend(ctx, [ipBudget(ctx, "CAP_MAILS_PER_ADDRESS")]));
  if (retryAfterSeconds > 0) return { outcome: "THROTTLED", retryAfterSeconds };
  return changeAccount(ctx, accountId, async (change) => {
    if (!(await isSignedIn(change.tx, session))) return { outcome: "SIGNED_OUT" };
    const standing = credentialsHashOf(ctx.keys, change.account);
    await storeRequest(ctx, change, { to, standing, ...judgeAuthority(ctx, change, session) });
    change.audit({ outcome: "EMAIL_CHANGE_REQUESTED" });
    return { outcome: "QUEUED" };
  });
}

function throttlesFor({ keys, config }: Services, accountId: string, to: string): Throttle[] {
  const limit = config.THROTTLE_LINKS_PER_RECIPIENT;
  return [
    { key: keys.hash("address-change-by", accountId), limit },
    { key: keys.hash("address-change-to", to), limit },
    { key: keys.hash("address-change-to-inbox", inboxOf(to)), limit: limit * EMAIL_ADDRESSES_PER_INBOX },
  ];
}

export const canBeConfirmed = ({ keys }: Services, account: Account, change: EmailChange) =>
  !isConfirmed(change) && change.standing === credentialsHashOf(keys, account);

/** The e-mail address that the account has asked for, and not yet confirmed. */
export async function awaitedEmail(services: Services, account: Account): Promise<string | undefined> {
  const changes = await findEmailChanges(services, services.db, { accountId: account.id });
  return changes.find((change) => canBeConfirmed(services, account, change))?.to;
}
