// What becomes of the rows of one e-mail address. This file reads and writes nothing.
import { canReceiveMail } from "#lib/accounts/email-address";
import type { Services } from "#lib/model/context";
import type { Role } from "#lib/model/roles";
import { usableFactors, usablePassword } from "./credentials.ts";
import type { Entry, ImportedFactor, OldPassword, Place, PlacedEntry } from "./entry.ts";
import { usersIn } from "./merge.ts";
import type { Group } from "./scratch.ts";

/** An account as the files would have it. */
export interface Arrival extends Place, Pick<Entry, "verified" | "name" | "joinedAt" | "moved"> {
  email: string;
  role: Role;
  suspended: boolean;
  externalId?: string;
  subject?: string;
  entitlements: string[];
  password: OldPassword;
  factors: ImportedFactor[];
  warnings: string[];
}

export interface Rules {
  includeUnverified?: boolean;
  keepIds?: boolean;
}

export type Skip = Place & { reason: string };

type Site = Pick<Services, "config" | "senders" | "now">;

function assess(site: Site, entry: PlacedEntry, email: string, { keepIds }: Rules) {
  const password = usablePassword(site.config, entry.password);
  const hasPassword = !("missing" in password);
  const { factors, lost } = usableFactors(site.config, entry, email, hasPassword);
  const stranded = factors.length === 0 && lost.length > 0;
  const problem =
    entry.problem ??
    (stranded ? `Its second factor cannot be brought: ${lost.join("; ")}.` : undefined) ??
    (keepIds && !entry.moved ? subjectProblem(entry) : undefined);
  return {
    entry,
    password,
    factors,
    lost,
    problem,
    worth: 2 * Number(factors.length > 0) + Number(hasPassword),
  };
}

function subjectProblem({ userId = "", hasSharedId }: PlacedEntry): string | undefined {
  if (hasSharedId) return "Another address has the same id, so --keep-ids cannot make it the sub.";
  return /^[ -~]*$/.test(userId) ? undefined : "Its id is not ASCII, so --keep-ids cannot make it the sub.";
}

type Assessed = ReturnType<typeof assess>;

/** Of several users with one e-mail address, the first with a factor is used, or else the first with a password. */
export function planGroup(site: Site, group: Group, rules: Rules): { arrival?: Arrival; skipped: Skip[] } {
  const skipped: Skip[] = [];
  const skip = ({ file, row }: Place, reason: string) => skipped.push({ file, row, reason });
  const users = usersIn(group);
  const rows: Assessed[] = [];
  for (const entry of users) {
    // An account of another Presspass has been let in once already.
    const isAdmitted = entry.verified !== false || rules.includeUnverified || entry.moved;
    if (isAdmitted) rows.push(assess(site, entry, group.email, rules));
    else skip(entry, entry.problem ?? "Its address is not verified. --include-unverified brings it in.");
  }

  const [best] = rows.filter(({ problem }) => !problem).toSorted((a, b) => b.worth - a.worth);
  // An unusable row may have held this person's factor, so a row without a factor must not open the account.
  const obstacle = best?.factors.length ? undefined : rows.find(({ problem }) => problem);
  const chosen = obstacle ?? best;
  if (!chosen) return { skipped };
  for (const { entry, problem } of rows) {
    if (entry === chosen.entry && !problem) continue;
    const other = `row ${chosen.entry.row}${entry.file === chosen.entry.file ? "" : ` of file ${chosen.entry.file + 1}`}`;
    skip(entry, problem ?? `Its address is also in ${other}, which is ${obstacle ? "skipped" : "used"}.`);
  }
  if (obstacle) return { skipped };

  // Mail cannot reach an intranet's e-mail address, or a mistyped one. An owner with a password can still sign in
  // and change it.
  if (!canReceiveMail(group.email) && "missing" in chosen.password && !chosen.entry.moved) {
    skip(chosen.entry, "It has no password, and its address is not one that mail can reach.");
    return { skipped };
  }
  const isBlocked = ({ blocked, blockedUntil = 0 }: Entry) => blocked || blockedUntil > site.now();
  const suspended = users.some(isBlocked) || group.entries.some(isBlocked);
  return { skipped, arrival: arrivalOf(site, chosen, { email: group.email, suspended }, rules) };
}

function arrivalOf(
  site: Site,
  chosen: Assessed,
  facts: Pick<Arrival, "email" | "suspended">,
  rules: Rules,
): Arrival {
  const { entry, password, factors, lost } = chosen;
  const { file, row, verified, name, moved, role = "reader", entitlements = [] } = entry;
  const externalId = entry.hasSharedId ? undefined : entry.userId;
  const subject = moved ? (moved.columns.subject ?? undefined) : rules.keepIds ? externalId : undefined;
  const joinsLater = (entry.joinedAt ?? 0) > site.now() && !moved;
  // An account of another Presspass may simply never have had a password.
  const lostPassword = "missing" in password && (!moved || entry.password !== undefined);
  const wayIn = site.config.SIGN_IN_BY_CODE && role === "reader" ? "a mailed code or by " : "";

  const warnings = [
    ...(entry.warnings ?? []),
    ...lost.map((what) => `It arrives without ${what}.`),
    lostPassword && `${password.missing}. It gets in by ${wayIn}"Forgot your password?".`,
    !site.senders.sms &&
      factors.some(({ type }) => type === "SMS") &&
      "Its phone gets no codes until text messages are set up.",
    !canReceiveMail(facts.email) && "Mail may not reach its address, so it could not reset its password.",
    facts.suspended && "It was blocked or disabled, so it arrives suspended.",
    entry.hasSharedId && "Another address has the same id, so it arrives without an external id.",
    rules.keepIds && !subject && !moved && "It has no id for --keep-ids to keep, so it gets a new sub.",
    joinsLater && "Its join date is in the future, so it counts as joining today.",
  ].filter((warning) => typeof warning === "string");
  const joinedAt = joinsLater ? undefined : entry.joinedAt;
  const details = { verified, name, joinedAt, externalId, subject, entitlements };
  return { file, row, ...facts, role, ...details, password, factors, moved, warnings };
}
