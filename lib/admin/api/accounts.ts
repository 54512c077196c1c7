// What an API key can do. It changes only readers, and nothing that they sign in with, so a leaked key opens no account.
import { changeAccount } from "#lib/accounts/change";
import { createAccount } from "#lib/accounts/create";
import { FIRST_DEVICE } from "#lib/accounts/imported/first-sign-in";
import { publicAccount } from "#lib/accounts/webhooks";
import { WELCOME_JOB } from "#lib/delivery/send-welcome";
import type { Context } from "#lib/model/context";
import type { Actor } from "#lib/model/event";
import { isStaff } from "#lib/model/roles";
import { deleteAccount } from "#lib/personal-data/delete-account";
import type { Queryable } from "#lib/platform/database/client";
import { isUuid } from "#lib/platform/uuid";
import { budget, spend } from "#lib/throttle/budget";
import { applyDetails } from "../details.ts";
import { applySuspension } from "../suspend.ts";
import type { ApiKey } from "./keys.ts";
import type { AccountsQuery, NewReader, ReaderPatch } from "./requests.ts";

export type ApiRefusal =
  | { outcome: "NOT_FOUND" | "STAFF_ACCOUNT" }
  /** `id` is the account that has the e-mail address or the external id. */
  | { outcome: "EMAIL_TAKEN" | "EXTERNAL_ID_TAKEN"; id: string };

export type PublicAccount = ReturnType<typeof publicAccount>;

const NOT_FOUND = { outcome: "NOT_FOUND" } as const;
const STAFF_ACCOUNT = { outcome: "STAFF_ACCOUNT" } as const;

const select = {
  ...{ id: true, email: true, name: true, externalId: true },
  ...{ role: true, entitlements: true, suspendedAt: true, createdAt: true },
} as const;

const actorOf = ({ id, name }: ApiKey): Actor => ({ by: `api:${id}`, keyName: name });

/** Creating and deleting one e-mail address in a loop must not flood its mailbox. */
const mayMail = async (ctx: Context, db: Queryable, email: string) =>
  (await spend({ ...ctx, db }, [budget(ctx, "CAP_NOTICES_PER_ACCOUNT", "accounts-api", email)])) === 0;

export async function listAccounts({ db }: Context, { email, externalId, after, limit }: AccountsQuery) {
  const where = { email, externalId, id: { gt: after } };
  const found = await db.account.findMany({ where, select, orderBy: { id: "asc" }, take: limit + 1 });
  const accounts = found.slice(0, limit).map(publicAccount);
  return { accounts, next: found.length > limit ? accounts.at(-1)?.id : null };
}

export async function readAccount({ db }: Context, id: string): Promise<PublicAccount | ApiRefusal> {
  const account = isUuid(id) && (await db.account.findUnique({ where: { id }, select }));
  return account ? publicAccount(account) : NOT_FOUND;
}

/** Why a write has failed, if it is because another account has its e-mail address or external id. */
async function conflictOf({ db }: Context, { email, externalId }: Partial<NewReader>, ownId?: string) {
  const byEmail = email && (await db.account.findUnique({ where: { email }, select }));
  if (byEmail) return { outcome: "EMAIL_TAKEN", id: byEmail.id } as const;
  const byId = externalId && (await db.account.findUnique({ where: { externalId }, select }));
  return byId && byId.id !== ownId ? ({ outcome: "EXTERNAL_ID_TAKEN", id: byId.id } as const) : null;
}

export async function createReaderByKey(ctx: Context, key: ApiKey, reader: NewReader) {
  const { email, name = null, externalId = null, entitlements = [], invite } = reader;
  // The e-mail address is not verified until the reader signs in with it.
  const fields = {
    email,
    name,
    externalId,
    entitlements,
    role: "reader",
    passwordHash: null,
    emailVerified: false,
  } as const;
  let created: PublicAccount | undefined;
  try {
    const id = await createAccount(ctx, { ...fields, createdBy: actorOf(key) }, async (change) => {
      change.update({ knownDevices: [FIRST_DEVICE] });
      if (invite && (await mayMail(ctx, change.tx, email))) change.queue({ name: WELCOME_JOB, data: {} });
      created = publicAccount(change.account);
    });
    if (id && created) return created;
    throw new Error("The e-mail address has an account");
  } catch (error) {
    return (await conflictOf(ctx, reader)) ?? Promise.reject(error);
  }
}

export async function patchReaderByKey(
  ctx: Context,
  key: ApiKey,
  id: string,
  { suspended, ...details }: ReaderPatch,
) {
  if (!isUuid(id)) return NOT_FOUND;
  try {
    return await changeAccount(ctx, id, async (change) => {
      if (isStaff(change.account.role)) return STAFF_ACCOUNT;
      await applyDetails(change, details, actorOf(key));
      if (suspended !== undefined) await applySuspension(ctx, change, suspended, actorOf(key));
      return publicAccount({ ...change.account, ...change.changes.account });
    });
  } catch (error) {
    if ("outcome" in (await readAccount(ctx, id))) return NOT_FOUND;
    return (await conflictOf(ctx, details, id.toLowerCase())) ?? Promise.reject(error);
  }
}

/** Null once the account is gone, whether this request deleted it or an earlier one did. */
export async function deleteReaderByKey(ctx: Context, key: ApiKey, id: string): Promise<ApiRefusal | null> {
  const hasExisted = isUuid(id) && (await ctx.db.rollEntry.count({ where: { accountId: id } })) > 0;
  if (!hasExisted) return NOT_FOUND;
  const account = await readAccount(ctx, id);
  if ("outcome" in account) return null;

  const withoutFarewell = !isStaff(account.role) && !(await mayMail(ctx, ctx.db, account.email));
  const result = await deleteAccount(ctx, account.id, {
    ...actorOf(key),
    withoutFarewell,
    obstacle: async (_tx, profile) => (isStaff(profile.account.role) ? "staff" : null),
  });
  return result === "staff" ? STAFF_ACCOUNT : null;
}
