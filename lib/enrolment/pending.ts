import { changeAccount, type AccountChange } from "#lib/accounts/change";
import { insertFactor, type NewFactor } from "#lib/accounts/factors";
import type { Factor, Profile } from "#lib/model/account";
import type { Context, Services } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { canAdd, type AddableType } from "./limits.ts";

/** Why a set-up cannot go on. Each has its text under `enrolment.problems`. */
type SetUpProblem =
  | "cannot-add"
  | "start-again"
  | "bad-number"
  | "not-mobile"
  | "other-country"
  | "key-refused"
  | "key-taken"
  | "not-paired";

export type Stopped = { problem: SetUpProblem };

/** The factor that this session is setting up. No other session can see or finish it. */
export function pendingOf<Data>(
  { config, now }: Services,
  profile: Profile,
  sessionId: string,
  type: AddableType,
) {
  const pending = profile.factors.find(
    (each) => each.type === type && each.status === "pending" && each.setUpBy === sessionId,
  );
  return pending && now() - pending.createdAt.getTime() < config.MFA_SET_UP_SECONDS * SECOND
    ? (pending as Factor<Data>)
    : null;
}

export interface SetUpChange<Data> extends AccountChange {
  pending: Factor<Data> | null;
  /** An account has one pending factor of a type, so this replaces any other. */
  startOver(fields: Omit<NewFactor, "type" | "setUpBy">): Promise<Factor<Data>>;
  note(pending: Factor<Data>, data: Data): void;
}

/** Works on a set-up under the account's lock, if the account may add this type. */
export function changeSetUp<Data, Result>(
  ctx: Context,
  { account, session }: Visit,
  type: AddableType,
  work: (change: SetUpChange<Data>) => Promise<Result> | Result,
): Promise<Result | Stopped> {
  return changeAccount<Result | Stopped>(ctx, account.id, (change) => {
    if (!canAdd(ctx, { ...change, session }, type)) return { problem: "cannot-add" };
    return work({
      ...change,
      pending: pendingOf<Data>(ctx, change, session.id, type),
      async startOver(fields) {
        await change.tx.factor.deleteMany({ where: { accountId: account.id, type, status: "pending" } });
        return (await insertFactor(ctx, change, {
          ...fields,
          type,
          setUpBy: session.id,
        })) as Factor<Data>;
      },
      note: ({ id }, data) => void (change.changes.factors = [{ id, data }]),
    });
  });
}
