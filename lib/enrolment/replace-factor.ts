// Replacing a lost factor. The reader adds a new factor first, and proving it authorises the removal of the old one.
import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { findProfile } from "#lib/accounts/profile";
import { lacks } from "#lib/mfa/step-up/access";
import type { Factor } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import { levelOf } from "#lib/model/factor-types";
import { realFactors } from "#lib/model/holdings";
import type { Session, Visit } from "#lib/model/session";
import { endWhatChangeEnds } from "#lib/revocation/end";
import { isSignedIn } from "#lib/session/is-signed-in";
import { canRemove } from "./limits.ts";
import { holdsTicket, issueTicket } from "./tickets.ts";

export const usedRecoveryCode = ({ session }: Visit) => session.factorTypes.includes("RECOVERY_CODE");

/** True from a verification by recovery code until it is old, or the reader has added a factor. */
export function mayHaveLostFactor(services: Services, visit: Visit): boolean {
  const { proof } = visit.session;
  if (!proof || !usedRecoveryCode(visit) || lacks(services, visit, "change-factors")) return false;
  return realFactors(visit).every(({ createdAt }) => createdAt.getTime() <= proof.at);
}

/**
 * The ticket for removing lost factors, if the set-up that has just finished added a strong factor. `before` is the
 * visit as it was before that set-up finished.
 */
export async function ticketToRemoveLost(services: Services, before: Visit): Promise<string | undefined> {
  const { account, factors, session } = before;
  const after = await findProfile(services.db, "id", account.id);
  const held = after ? realFactors(after) : [];
  const added = held.find(({ id }) => factors.some((each) => each.id === id && each.setUpBy === session.id));
  if (!after || !added || levelOf(added.type) !== "strong" || held.length < 2) return undefined;
  return issueTicket(services, { ...after, session }, `remove-all-but:${added.id}`);
}

/** The factors that the ticket's holder may remove. Empty if the ticket is not valid. */
export function removableAsLost(services: Services, visit: Visit, ticket: string | undefined): Factor[] {
  const held = realFactors(visit);
  const added = held.find(({ id }) => holdsTicket(services, visit, `remove-all-but:${id}`, ticket));
  return added ? held.filter((each) => each !== added && canRemove(services, visit, each)) : [];
}

export function removeLost(
  ctx: Context,
  { account, session }: Visit,
  ticket: string | undefined,
  ids: string[],
) {
  return changeAccount(ctx, account.id, async (change) => {
    const isLive = await isSignedIn(change.tx, session);
    const removable = isLive ? removableAsLost(ctx, { ...change, session }, ticket) : [];
    if (removable.length === 0) return "no-ticket";
    const lost = removable.filter(({ id }) => ids.includes(id));
    if (lost.length === 0) return "none-chosen";

    await dropLost(ctx, change, lost, session);
    const left = realFactors(change).filter((each) => !lost.includes(each));
    if (!left.some(({ type }) => type === change.account.preferredFactor))
      change.update({ preferredFactor: null });
    return "removed";
  });
}

/** Whoever has the lost phone may be signed in on it, so every other browser is signed out. */
export async function dropLost(
  ctx: Context,
  change: AccountChange,
  lost: Factor[],
  own: Session,
): Promise<void> {
  await change.tx.factor.deleteMany({ where: { id: { in: lost.map(({ id }) => id) } } });
  await endWhatChangeEnds(ctx, change, "lost-factor-removed", own);
  for (const { id, type } of lost) {
    change.audit({ outcome: "FACTOR_REMOVED", factorType: type, details: { factor: id } });
    change.notify({ kind: "factor-removed", factorType: type });
  }
}
