import { changeAccount } from "#lib/accounts/change";
import { openSecret } from "#lib/accounts/factors";
import { oldHashIn } from "#lib/accounts/imported/stored-hash";
import { PROFILE_FIELDS, reviveProfile } from "#lib/accounts/profile";
import { recordOperatorEvent } from "#lib/audit/operator-events";
import type { Factor, Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { BY_COMMAND } from "#lib/model/event";
import { FACTOR_TYPES } from "#lib/model/factor-types";
import { pagesById } from "#lib/platform/database/pages";
import { EXPORT_FORMAT, FACTOR_SECRETS, type ExportedAccount } from "./export-format.ts";

const ACCOUNTS_AT_ONCE = 500;

// A page is one snapshot, so an account is never seen half changed. No transaction stays open between pages.
const pageWhere = (condition: string) => `
  SELECT json_build_object(${PROFILE_FIELDS}, 'identities', ARRAY(
    SELECT json_build_object('issuer', issuer, 'subject', i.subject) FROM identities i
    WHERE i."accountId" = a.id ORDER BY issuer))::text AS json
  FROM accounts a WHERE ${condition} ORDER BY a.id LIMIT ${ACCOUNTS_AT_ONCE}`;

type Found = Profile & Pick<ExportedAccount, "identities">;

interface Options {
  /** Only this account. */
  accountId?: string;
  withSecrets?: boolean;
}

function secretsOf({ keys }: Context, factor: Factor) {
  const { shape } = FACTOR_SECRETS[factor.type];
  return {
    secret: "secret" in shape ? openSecret(keys, factor) : undefined,
    data: factor.type === "PUSH" ? undefined : factor.data,
  };
}

function lineFor(ctx: Context, found: Found, withSecrets: boolean): ExportedAccount {
  const { account, factors } = reviveProfile(found);
  const { id, email, emailVerified, name, externalId, role, entitlements, locale, preferredFactor } = account;
  const { emailCodesBarred, linkingBarred, passwordUnproven, passwordHash } = account;
  const importedPasswordHash = oldHashIn(passwordHash);
  const password = importedPasswordHash
    ? { importedPasswordHash }
    : { passwordHash: passwordHash ?? undefined };
  return {
    format: EXPORT_FORMAT,
    ...{ id, sub: account.subject ?? id, email, emailVerified, name, externalId, role, entitlements },
    suspended: account.suspendedAt !== null,
    createdAt: account.createdAt.toISOString(),
    locale,
    hasPassword: passwordHash !== null,
    identities: found.identities,
    factors: factors.flatMap((factor) => {
      const { type, name, status, createdAt } = factor;
      if (status === "pending" || !FACTOR_TYPES.includes(type)) return [];
      return {
        type,
        name,
        status,
        createdAt: createdAt.toISOString(),
        ...(withSecrets && secretsOf(ctx, factor)),
      };
    }),
    preferredFactor,
    hostname: ctx.config.hostname,
    ...{ emailCodesBarred, linkingBarred, passwordUnproven },
    passwordBarredFromRecovery: passwordHash !== null && account.stoppedPasswordHash === passwordHash,
    ...(withSecrets && password),
  };
}

/** Yields JSON Lines, a page of accounts at a time. The export is audited before its first line is given out. */
export async function* exportUsers(ctx: Context, { accountId, withSecrets = false }: Options = {}) {
  const outcome = withSecrets ? "SECRETS_EXPORTED" : "ACCOUNTS_EXPORTED";
  if (accountId)
    await changeAccount(ctx, accountId, ({ audit }) => audit({ outcome, details: { by: BY_COMMAND } }));
  else await recordOperatorEvent(ctx, ctx.db, { outcome });

  const query = pageWhere(accountId ? "a.id = $1::uuid" : "a.id > $1::uuid");
  async function readPage(after: string) {
    const rows = await ctx.db.$queryRawUnsafe<{ json: string }[]>(query, accountId ?? after);
    return rows.map(({ json }) => lineFor(ctx, JSON.parse(json) as Found, withSecrets));
  }
  for await (const lines of pagesById(ACCOUNTS_AT_ONCE, readPage)) {
    yield lines.map((line) => `${JSON.stringify(line)}\n`).join("");
  }
}
