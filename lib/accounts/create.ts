import { randomUUID } from "node:crypto";
import { firstLink } from "#lib/audit/chain";
import { NO_ATTEMPTS, type Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import type { Role } from "#lib/model/roles";
import type { Queryable } from "#lib/platform/database/client";
import { violatesUnique } from "#lib/platform/database/errors";
import { changeHeldAccount, type AccountChange } from "./change.ts";

interface NewAccount extends Partial<
  Pick<Account, "id" | "name" | "externalId" | "entitlements" | "emailVerified" | "knownDevices">
> {
  /** Normalised. It counts as verified unless `emailVerified` is false. */
  email: string;
  role: Role;
  passwordHash: string | null;
  createdBy?: Actor;
}

/** Returns the new account's id, or null if the e-mail address is taken. `also` runs in the same transaction. */
export async function createAccount(
  ctx: Context,
  { id = randomUUID(), createdBy, ...fields }: NewAccount,
  also?: (change: AccountChange) => unknown,
): Promise<string | null> {
  const data = {
    ...fields,
    id,
    locale: ctx.visitor.locale,
    createdAt: new Date(ctx.now()),
    attempts: { ...NO_ATTEMPTS },
    auditHead: firstLink(ctx.keys, id),
  };
  const insert = async (tx: Queryable) => ({
    account: (await tx.account.create({ data })) as unknown as Account,
    factors: [],
  });
  const record = async (change: AccountChange) => {
    change.audit({ outcome: "ACCOUNT_CREATED", details: { role: fields.role, ...createdBy } });
    await also?.(change);
    return id;
  };
  try {
    return await changeHeldAccount(ctx, insert, record);
  } catch (error) {
    if (violatesUnique(error, "accounts_email_key")) return null;
    throw error;
  }
}
