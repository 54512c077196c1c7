// Why a new account must not be created: its owner has left, or something that it would hold is someone else's.
import { departureHash, namesOnePerson } from "#lib/accounts/departures";
import type { Context } from "#lib/model/context";
import { isUuid } from "#lib/platform/uuid";
import type { Arrival, Skip } from "./plan.ts";
import { lookupOf } from "./write.ts";

/** Finds which values of each kind are in use. `$1` to `$6` are lists, in the order of these kinds. */
const IN_USE = {
  departure: `SELECT hash FROM departures WHERE hash = ANY ($1::text[])`,
  externalId: `SELECT "externalId" FROM accounts WHERE "externalId" = ANY ($2::text[])`,
  subject: `SELECT subject FROM accounts WHERE subject = ANY ($3::text[])`,
  // The roll lists deleted accounts too.
  accountId: `SELECT "accountId"::text FROM account_roll WHERE "accountId" = ANY ($4::uuid[])`,
  key: `SELECT lookup FROM factors WHERE lookup = ANY ($5::text[])`,
  identity: `SELECT pair FROM unnest($6::text[]) AS pair
    JOIN identities ON issuer = pair::json ->> 0 AND subject = pair::json ->> 1`,
};

type Kind = keyof typeof IN_USE;
const KINDS = Object.keys(IN_USE) as Kind[];
const QUERY = KINDS.map(
  (kind) => `SELECT '${kind}' AS kind, value FROM (${IN_USE[kind]}) AS used (value)`,
).join(" UNION ALL ");

interface Claim {
  kind: Kind;
  value: string;
  /** Why the row is skipped if the value is in use. With none, the account only goes without its external id. */
  reason?: string;
}

const HAS_LEFT = "Its owner has deleted their account here, or moved it to another address.";
const ID_IN_USE = "Its id belongs to an account that has another address, or that has been deleted.";

const personalIdOf = ({ externalId }: Arrival) =>
  externalId && namesOnePerson(externalId) ? externalId : undefined;

/** The rows of `departures` that would show that this person has left. */
function departureHashesOf({ keys }: Context, arrival: Arrival): string[] {
  const id = personalIdOf(arrival);
  return [departureHash(keys, "email", arrival.email), ...(id ? [departureHash(keys, "id", id)] : [])];
}

export const hasLeft = async (ctx: Context, arrival: Arrival) =>
  (await ctx.db.departure.count({ where: { hash: { in: departureHashesOf(ctx, arrival) } } })) > 0;

function claimsOf(ctx: Context, arrival: Arrival): Claim[] {
  const { keys } = ctx;
  const { externalId, subject, moved, factors } = arrival;
  const claims: Claim[] = [];
  const claim = (kind: Kind, value?: string | null, reason?: string) =>
    value && claims.push({ kind, value, reason });
  const personalId = personalIdOf(arrival);
  const sub = subject ?? moved?.columns.id;

  for (const hash of departureHashesOf(ctx, arrival)) claim("departure", hash, HAS_LEFT);
  claim("departure", sub && departureHash(keys, "subject", sub), ID_IN_USE);
  claim("externalId", externalId, personalId && ID_IN_USE);
  // An account without a subject uses its id as its `sub`. So one account's subject must never be another's id.
  claim("subject", sub ?? personalId, ID_IN_USE);
  if (isUuid(subject)) claim("accountId", subject?.toLowerCase(), ID_IN_USE);
  claim("accountId", moved?.columns.id, ID_IN_USE);
  for (const factor of factors)
    claim("key", lookupOf(keys, factor), "Its security key belongs to another account.");
  for (const { issuer, subject } of moved?.identities ?? []) {
    claim("identity", JSON.stringify([issuer, subject]), "Its single sign-on belongs to another account.");
  }
  return claims;
}

/** Sorts arrivals whose e-mail address has no account into those that may be created and those that may not. */
export async function withoutClashes(ctx: Context, arrivals: Arrival[]) {
  const all = arrivals.map((arrival) => ({ arrival, claims: claimsOf(ctx, arrival) }));
  const byKind = Object.groupBy(
    all.flatMap(({ claims }) => claims),
    ({ kind }) => kind,
  );
  const lists = KINDS.map((kind) => byKind[kind]?.map(({ value }) => value) ?? []);
  const nameOf = ({ kind, value }: Claim) => `${kind} ${value}`;
  const inUse = new Set((await ctx.db.$queryRawUnsafe<Claim[]>(QUERY, ...lists)).map(nameOf));

  const free: Arrival[] = [];
  const skipped: Skip[] = [];
  for (const { arrival, claims } of all) {
    const clashes = claims.filter((claim) => inUse.has(nameOf(claim)));
    const reason = clashes.find((clash) => clash.reason)?.reason;
    if (reason) {
      skipped.push({ file: arrival.file, row: arrival.row, reason });
      continue;
    }
    for (const claim of claims) inUse.add(nameOf(claim));
    const warnings = [
      ...arrival.warnings,
      "Another account has the same id, so it arrives without an external id.",
    ];
    free.push(clashes.length > 0 ? { ...arrival, externalId: undefined, warnings } : arrival);
  }
  return { free, skipped };
}
