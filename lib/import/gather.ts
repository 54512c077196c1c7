// The first half of an import: every file is read to its end, and checked, before any account is written.
import { vouchedEmail } from "#lib/accounts/email-address";
import { OperatorError } from "#lib/platform/operator-error";
import type { Legend } from "./columns/legend.ts";
import { NO_EMAIL, type Entry, type Limits } from "./entry.ts";
import { readFile } from "./read-file.ts";
import type { Scratch } from "./scratch.ts";
import { GARBLED } from "./sources/from-fields.ts";

const ALARMS_SHOWN = 20;

/** Substack, WordPress and Discourse keep a deleted reader's row under a made-up e-mail address. */
const PLACEHOLDER = /@(deletion-request\.substack\.com|(.*\.)?invalid)$/;

function emailOf({ email = "", problem }: Entry): { email: string } | { email: null; reason: string } {
  const refused = (reason: string) => ({ email: null, reason });
  if (email.includes(GARBLED))
    return refused("Its address has a letter in a legacy code page. Save the file as UTF-8.");
  const normalised = vouchedEmail.safeParse(email).data;
  if (!normalised)
    return refused(problem ?? (email ? "Its address is not one that mail can reach." : NO_EMAIL));
  return PLACEHOLDER.test(normalised)
    ? refused("Its address is a placeholder for a deleted reader.")
    : { email: normalised };
}

/** Fills `scratch`, and returns how many rows wait there to be written. */
export async function gather(
  limits: Limits,
  files: string[],
  { scratch, legend }: { scratch: Scratch; legend: Legend },
  onRead: (bytes: number) => void,
): Promise<number> {
  let total = 0;
  for (const [file, path] of files.entries()) {
    for await (const { row, entry } of readFile(path, limits, onRead, legend)) {
      const found = emailOf(entry);
      scratch.add(file, { row, entry }, found.email);
      if (entry.joinsBy) continue;
      if (found.email === null) scratch.note("skipped", { file, row }, found.reason);
      else total++;
    }
  }
  checkColumns(legend);
  join(scratch, files);
  return total;
}

function checkColumns({ alarms, unusedChoices: [unused] }: Legend): void {
  if (unused)
    throw new OperatorError(
      `Nothing was imported. No file has the column "${unused}", which --column names.`,
    );
  if (alarms.length === 0) return;
  const lines = alarms
    .slice(0, ALARMS_SHOWN)
    .map(({ name, sign }) => `  ${JSON.stringify(name)} looks like ${sign}.`);
  throw new OperatorError(
    [
      "Nothing was imported, because these columns would not be read:",
      ...lines,
      ...(alarms.length > ALARMS_SHOWN ? [`  And ${alarms.length - ALARMS_SHOWN} more.`] : []),
      "For each, add --column NAME=FIELD, where FIELD is password_hash, blocked, blocked_until, active or has_mfa.",
      "Add --column NAME=ignore if it is none of these.",
    ].join("\n"),
  );
}

function join(scratch: Scratch, files: string[]): void {
  const unjoined = scratch.join();
  if (unjoined) {
    const { file, row, joinsBy, userId } = unjoined;
    throw new OperatorError(
      `Nothing was imported. No password or factor in ${files[file]} belongs to a user: row ${row} needs a user whose ` +
        `"${joinsBy}" is ${JSON.stringify(userId)}. Export the users again with "${joinsBy}", ` +
        "or name the column that holds it with --column NAME=user_id.",
    );
  }
  for (const stray of scratch.strays()) {
    const reason = `No user has its "${stray.joinsBy}". Give the file of users too, which alone tells who is blocked or has a second factor.`;
    scratch.note("skipped", stray, reason);
  }
}
