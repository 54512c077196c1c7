import { randomUUID } from "node:crypto";
import { firstLink } from "#lib/audit/chain";
import { NO_ATTEMPTS, type Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import type { Role } from "#lib/model/roles";
import { violatesUnique } from "#lib/platform/database/errors";
import { changeAccount, type AccountChange } from "./change.ts";

interface NewAccount extends Partial<
  Pick<Account, "name" | "externalId" | "entitlements" | "emailVerified">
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
  { createdBy, ...fields }: NewAccount,
  also?: (change: AccountChange) => unknown,
): Promise<string | null> {
  const id = randomUUID();
  const data = {
    ...fields,
    id,
    locale: ctx.visitor.locale,
    createdAt: new Date(ctx.now()),
    attempts: { ...NO_ATTEMPTS },
    auditHead: firstLink(ctx.keys, id),
  };
  const record = async (change: AccountChange) => {
    change.audit({ outcome: "ACCOUNT_CREATED", details: { role: fields.role, ...createdBy } });
    await also?.(change);
    return id;
  };
  try {
    return await changeAccount(ctx, id, record, (tx) => tx.account.create({ data }));
  } catch (error) {
    if (violatesUnique(error, "accounts_email_key")) return null;
    throw error;
  }
}
