// Which of a user's password and factors can be stored, and in what form.
import { readForeignHash } from "#lib/accounts/imported/schemes";
import { markImported, ownHash } from "#lib/accounts/imported/stored-hash";
import { MAX_PASSWORD_LENGTH } from "#lib/accounts/password";
import { levelOf } from "#lib/model/factor-types";
import { MOST_HELD } from "#lib/model/holdings";
import type { Config } from "#lib/platform/config";
import type { Entry, ImportedFactor, MovedAccount, OldPassword } from "./entry.ts";

/** A hash comes out in the form that is stored. */
export function usablePassword(
  config: Config,
  password: OldPassword = { missing: "It has no password" },
): OldPassword {
  if ("missing" in password) return password;
  if ("plain" in password) {
    return password.plain.length <= MAX_PASSWORD_LENGTH ? password : { missing: "Its password is too long" };
  }
  const { hash, isOurs } = password;
  const { costMs } = (isOurs ? ownHash(hash) : readForeignHash(hash)) ?? {};
  if (!costMs) return { missing: "Its password hash is damaged, or in a scheme that is not supported" };
  if (costMs > config.IMPORT_MAX_HASH_MS) return { missing: "Its password hash costs too much to check" };
  return { hash: isOurs ? hash : markImported(hash, costMs) };
}

export interface SortedFactors {
  factors: ImportedFactor[];
  /** Descriptions of those that cannot be brought. */
  lost: string[];
}

export function usableFactors(
  config: Config,
  entry: Entry,
  email: string,
  hasPassword: boolean,
): SortedFactors {
  const all = entry.factors ?? [];
  const lost = new Set(all.flatMap((factor) => ("lost" in factor ? factor.lost : [])));
  const held = all.filter((factor) => "type" in factor);
  const factors = entry.moved
    ? afterMove(config, entry.moved, held, lost)
    : withinRules(held, email, hasPassword, lost);
  return { factors, lost: [...lost] };
}

function withinRules(held: ImportedFactor[], email: string, hasPassword: boolean, lost: Set<string>) {
  const factors: ImportedFactor[] = [];
  for (const { sentTo = email, ...factor } of held) {
    const alike = factors.filter(({ type }) => type === factor.type);
    const most = factor.type === "RECOVERY_CODE" ? 1 : MOST_HELD[factor.type];
    if (sentTo !== email) lost.add("e-mail codes sent to another address");
    // The same app twice would accept each of its codes twice.
    else if (alike.some(({ secret }) => secret === factor.secret)) continue;
    else if (alike.length >= most) lost.add("more factors of one type than an account may hold");
    // The mailbox cannot be both steps, so that would leave no way in.
    else if (factor.type === "EMAIL" && !hasPassword)
      lost.add("e-mail codes, which need a password beside them");
    else factors.push(factor);
  }
  return factors;
}

const isStrong = ({ type }: ImportedFactor) => type !== "RECOVERY_CODE" && levelOf(type) === "strong";

/**
 * A paired phone cannot move, and neither can a security key if the host name changes. If they were the only strong
 * factors, they arrive disabled. Two-step verification then stays on, and the owner gets in by a backup code.
 */
function afterMove(config: Config, { hostname }: MovedAccount, held: ImportedFactor[], lost: Set<string>) {
  const isStuck = ({ type }: ImportedFactor) =>
    type === "PUSH" || (type === "WEBAUTHN" && hostname !== config.hostname);
  const [stuck, moving] = [held.filter(isStuck), held.filter((factor) => !isStuck(factor))];
  const isGuarded = moving.some(isStrong);
  for (const { type } of stuck) {
    const what =
      type === "PUSH" ? "its paired phone" : "its security keys, which were made for another host name";
    lost.add(isGuarded ? what : `${what}, so it needs a backup code or a pass to sign in`);
  }
  return isGuarded
    ? moving
    : [...moving, ...stuck.map((factor) => ({ ...factor, status: "disabled" as const }))];
}
