import type { Legend } from "../columns/legend.ts";
import type { Entry, ImportedFactor, OldPassword } from "../entry.ts";
import { exportedAccount, FACTOR_SECRETS, type ExportedAccount } from "../export-format.ts";
import { asText, type JsonObject } from "./json-values.ts";

export const isPresspassRow = (row: JsonObject) => asText(row.format).startsWith("presspass-");

/** A line of `user export`. */
export function fromPresspass(row: JsonObject, legend: Legend): Entry {
  for (const key of Object.keys(row)) {
    const isOurs = Object.hasOwn(exportedAccount.shape, key);
    legend.note(legend.column(key), isOurs ? "Presspass's own field" : null);
  }
  const { data: account, error } = exportedAccount.safeParse(row);
  if (!account) {
    const key = String(error.issues[0]?.path[0]);
    return {
      email: asText(row.email),
      problem: `Its "${key}" is not as this release's "user export" writes it.`,
    };
  }

  const { id, sub, locale, preferredFactor, emailCodesBarred, linkingBarred, passwordUnproven } = account;
  const { identities, hostname, passwordBarredFromRecovery } = account;
  const factors = account.factors.map(factorOf);
  const lacksPassword = account.hasPassword && !account.passwordHash && !account.importedPasswordHash;
  const lacksSecrets = factors.includes(undefined) || (lacksPassword && factors.length > 0);
  const subject = sub === id ? null : sub;
  return {
    email: account.email,
    verified: account.emailVerified,
    blocked: account.suspended,
    role: account.role,
    userId: account.externalId ?? undefined,
    name: account.name ?? undefined,
    joinedAt: Date.parse(account.createdAt),
    entitlements: account.entitlements,
    password: passwordOf(account),
    factors: factors.filter((factor) => factor !== undefined),
    problem: lacksSecrets
      ? "A secret that its two-step verification needs is missing or damaged. Export it with --with-secrets."
      : undefined,
    moved: {
      columns: { id, subject, locale, preferredFactor, emailCodesBarred, linkingBarred, passwordUnproven },
      ...{ identities, hostname, passwordBarredFromRecovery },
    },
  };
}

function passwordOf({
  hasPassword,
  passwordHash,
  importedPasswordHash,
}: ExportedAccount): OldPassword | undefined {
  if (passwordHash) return { hash: passwordHash, isOurs: true };
  if (importedPasswordHash) return { hash: importedPasswordHash };
  return hasPassword ? { missing: "Its password is exported only with --with-secrets" } : undefined;
}

/** Undefined if its secret is left out or damaged. */
function factorOf(factor: ExportedAccount["factors"][number]): ImportedFactor | undefined {
  const { type, name, status, createdAt } = factor;
  const secrets = FACTOR_SECRETS[type].safeParse(factor).data;
  return secrets && { type, name, status, createdAt, ...secrets };
}
