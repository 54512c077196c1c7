// What becomes of the rows of one address. It reads and writes nothing.
import { canReceiveMail } from "#lib/accounts/email-address";
import { markImported } from "#lib/accounts/imported/stored-hash";
import { readForeignHash } from "#lib/accounts/imported/schemes";
import { MAX_PASSWORD_LENGTH } from "#lib/accounts/password";
import type { NewFactor } from "#lib/accounts/factors";
import type { Services } from "#lib/model/context";
import { MOST_HELD } from "#lib/model/holdings";
import type { Role } from "#lib/model/roles";
import type { OldFactor, OldPassword } from "./entry.ts";
import type { Place, PlacedEntry } from "./scratch.ts";

export interface Arrival extends Place {
  email: string;
  role: Role;
  suspended: boolean;
  password: OldPassword;
  factors: NewFactor[];
  warnings: string[];
}

interface Plan {
  arrival?: Arrival;
  skipped: (Place & { reason: string })[];
}

type Site = Pick<Services, "config" | "senders">;

/** A hash comes out in the form that is stored. */
function usablePassword(
  { config }: Site,
  password: OldPassword = { missing: "It has no password" },
): OldPassword {
  if ("missing" in password) return password;
  if ("plain" in password) {
    return password.plain.length <= MAX_PASSWORD_LENGTH ? password : { missing: "Its password is too long" };
  }
  const { costMs } = readForeignHash(password.hash) ?? {};
  if (!costMs) return { missing: "Its password hash is damaged, or in a scheme that is not supported" };
  if (costMs > config.IMPORT_MAX_HASH_MS) return { missing: "Its password hash costs too much to check" };
  return { hash: markImported(password.hash, costMs) };
}

function sortFactors(old: OldFactor[], hasPassword: boolean) {
  const factors: NewFactor[] = [];
  const lost = new Set<string>();
  for (const factor of old) {
    if ("lost" in factor) {
      lost.add(factor.lost);
      continue;
    }
    const alike = factors.filter(({ type }) => type === factor.type);
    // The same app twice would accept each of its codes twice.
    if (alike.some(({ secret }) => secret === factor.secret)) continue;
    if (alike.length >= MOST_HELD[factor.type]) lost.add("more factors of one type than an account may hold");
    // A reset bars e-mail codes, so that would leave no way in.
    else if (factor.type === "EMAIL" && !hasPassword)
      lost.add("e-mail codes, which need a password beside them");
    else factors.push(factor);
  }
  return { factors, lost: [...lost] };
}

function assess(site: Site, entry: PlacedEntry) {
  const password = usablePassword(site, entry.password);
  const hasPassword = !("missing" in password);
  const { factors, lost } = sortFactors(entry.factors ?? [], hasPassword);
  const stranded = factors.length === 0 && lost.length > 0;
  const problem =
    entry.problem ?? (stranded ? `Its second factor cannot be brought: ${lost.join("; ")}.` : undefined);
  return {
    entry,
    password,
    factors,
    lost,
    problem,
    worth: 2 * Number(factors.length > 0) + Number(hasPassword),
  };
}

type Assessed = ReturnType<typeof assess>;

function warningsFor({ senders }: Site, { entry, password, factors, lost }: Assessed): string[] {
  const warnings = [...(entry.warnings ?? []), ...lost.map((what) => `It arrives without ${what}.`)];
  if ("missing" in password) warnings.push(`${password.missing}. It gets in by "Forgot your password?".`);
  if (!senders.sms && factors.some(({ type }) => type === "SMS")) {
    warnings.push("Its phone gets no codes until text messages are set up.");
  }
  return warnings;
}

/** Of several rows, the first with a factor wins, else the first with a password. They are never merged. */
export function planAddress(
  site: Site,
  email: string,
  entries: PlacedEntry[],
  includeUnverified: boolean,
): Plan {
  const skipped: Plan["skipped"] = [];
  const skip = ({ file, row }: Place, reason: string) => skipped.push({ file, row, reason });
  const rows: Assessed[] = [];
  for (const entry of entries) {
    if (entry.verified !== false || includeUnverified) rows.push(assess(site, entry));
    else skip(entry, entry.problem ?? "Its address is not verified. --include-unverified brings it in.");
  }

  const [best] = rows.filter(({ problem }) => !problem).toSorted((a, b) => b.worth - a.worth);
  // A row that cannot be used may be the one that held the factor.
  const obstacle = best?.factors.length ? undefined : rows.find(({ problem }) => problem);
  const chosen = obstacle ?? best;
  if (!chosen) return { skipped };
  for (const { entry, problem } of rows) {
    if (entry === chosen.entry && !problem) continue;
    const other = `row ${chosen.entry.row}${entry.file === chosen.entry.file ? "" : ` of file ${chosen.entry.file + 1}`}`;
    skip(entry, problem ?? `Its address is also in ${other}, which is ${obstacle ? "skipped" : "used"}.`);
  }
  if (obstacle) return { skipped };

  const { entry, password, factors } = chosen;
  // Such as an intranet's, or one mistyped long ago. With a password its owner signs in, and can change it.
  const isReachable = canReceiveMail(email);
  if (!isReachable && "missing" in password) {
    skip(entry, "It has no password, and its address is not one that mail can reach.");
    return { skipped };
  }
  const { file, row, role = "reader" } = entry;
  const suspended = entries.some(({ blocked }) => blocked);
  const warnings = warningsFor(site, chosen);
  if (!isReachable) warnings.push("Mail may not reach its address, so it could not reset its password.");
  if (suspended) warnings.push("It was blocked or disabled, so it arrives suspended.");
  return { skipped, arrival: { file, row, email, role, suspended, password, factors, warnings } };
}
