// Puts together the rows that describe one user of the old system.
import { MAX_ENTITLEMENTS } from "#lib/platform/entitlements";
import type { PlacedEntry } from "./entry.ts";
import { MAX_PARTS, type Group } from "./scratch.ts";
import { UNKNOWN_FACTOR } from "./sources/factors.ts";
import { ENTITLEMENTS_LEFT_OUT } from "./sources/from-fields.ts";

/**
 * Rows with the same e-mail address and the same id are one user: a query that joins a table of devices gives a row for
 * each device, and likewise for subscriptions. Rows without an id may be different users, and are never merged.
 */
export function usersIn(group: Group): PlacedEntry[] {
  const byUser = Map.groupBy(group.entries, (entry) => (entry.userId && !entry.moved ? entry.userId : entry));
  return [...byUser.values()].map((rows) => merged(group, rows));
}

function merged(group: Group, rows: PlacedEntry[]): PlacedEntry {
  const [first] = rows as [PlacedEntry];
  const parts = group.parts.get(first.userId ?? "");
  const isShared = group.sharedIds.has(first.userId ?? "");
  if (rows.length === 1 && !parts && !isShared && !group.hasStrayPart) return first;

  const all = [...rows, ...(parts ?? [])];
  const firstOf = <Key extends keyof PlacedEntry>(key: Key) =>
    all.find((row) => row[key] !== undefined)?.[key];
  const factors = all.flatMap((row) => row.factors ?? []);
  const known = factors.filter((factor) => !("lost" in factor) || factor.lost !== UNKNOWN_FACTOR.lost);
  const entitlements = [...new Set(all.flatMap((row) => row.entitlements ?? []))];
  const warnings = new Set(all.flatMap((row) => row.warnings ?? []));
  if (entitlements.length > MAX_ENTITLEMENTS) warnings.add(ENTITLEMENTS_LEFT_OUT);
  const user = {
    ...first,
    password: firstOf("password"),
    verified: firstOf("verified"),
    name: firstOf("name"),
    joinedAt: firstOf("joinedAt"),
    entitlements: entitlements.slice(0, MAX_ENTITLEMENTS).sort(),
    blocked: all.some(({ blocked }) => blocked),
    // A flag that says only "has some factor" is dropped once another row gives an authenticator or a phone.
    factors: known.some((factor) => "type" in factor) ? known : factors,
    warnings: [...warnings],
    problem: firstOf("problem"),
    hasSharedId: isShared,
  };
  return { ...user, problem: user.problem ?? joinProblem(group, user, parts) };
}

function joinProblem(group: Group, user: PlacedEntry, parts?: PlacedEntry[]): string | undefined {
  if (parts && user.hasSharedId) {
    return "Another address has the same id, so it is unclear whose password and factors go with it.";
  }
  if (parts?.length === MAX_PARTS) return `Its id has ${MAX_PARTS} or more passwords and factors.`;
  if (group.hasStrayPart && !user.password) {
    return 'The file of passwords has its address under another "user_id", so the two cannot be joined.';
  }
}
