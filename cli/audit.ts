import { z } from "zod";
import type { Break } from "#lib/audit/chain-check";
import { exportAudit } from "#lib/audit/export";
import { eventsOf } from "#lib/audit/history";
import { acceptDeletion, verifyRoll } from "#lib/audit/roll";
import { verifyAudit } from "#lib/audit/verify";
import type { Context } from "#lib/model/context";
import { OperatorError } from "#lib/platform/operator-error";
import { emailFlag, printStream, requireAccount, withContext, type Command, type Flags } from "./command.ts";

const WHAT_HAPPENED: Record<Break["kind"], string> = {
  edited: "was edited",
  removed: "was removed",
  reordered: "was reordered",
  inserted: "was inserted",
  "newest-removed": "was removed from the end of the chain, with any that followed it",
  "false-prune": "cannot be traced: the record of pruning is forged",
};

const list: Command = {
  name: "audit list",
  usage: "--email E [--json]",
  summary: "Prints an account's events, oldest first.",
  options: { email: { type: "string" }, json: { type: "boolean" } },
  run(flags) {
    const email = emailFlag(flags);
    return withContext(async (ctx) => {
      const account = await requireAccount(ctx, email);
      const events = await eventsOf(ctx.db, account.id);
      const lines = events.map(({ timestamp, outcome, factorType, ip }) =>
        [timestamp.toISOString(), outcome.padEnd(26), (factorType ?? "-").padEnd(13), ip ?? "-"].join("  "),
      );
      console.log(flags.json ? JSON.stringify(events) : lines.join("\n"));
    });
  },
};

const verify: Command = {
  name: "audit verify",
  usage: "",
  summary: "Exits 0 if the audit log is intact, else names the first broken event of each account.",
  run: () =>
    withContext(async (ctx) => {
      const total = { accounts: 0, events: 0, broken: 0 };
      for await (const { accounts, events, breaks } of verifyAudit(ctx)) {
        for (const { userId, sequence, kind, rowId } of breaks) {
          const row = rowId === undefined ? "" : ` (id ${rowId})`;
          console.log(`Event ${sequence}${row} of account ${userId} ${WHAT_HAPPENED[kind]}.`);
        }
        total.accounts += accounts;
        total.events += events;
        total.broken += breaks.length;
      }
      const roll = await reportRoll(ctx);
      if (total.broken > 0) {
        throw new OperatorError(`The audit log is broken for ${total.broken} of ${total.accounts} accounts.`);
      }
      if (!roll.isIntact)
        throw new OperatorError("The audit log is broken: whole accounts are missing from it.");
      console.log(`The audit log is intact. Accounts: ${total.accounts}. Events: ${total.events}.`);
      if (roll.deleted > 0) console.log(`Accounts whose deletion is on record: ${roll.deleted}.`);
    }),
};

async function reportRoll(ctx: Context) {
  const { deleted, missing, addsUp, begunAt } = await verifyRoll(ctx);
  if (begunAt) console.error(`The roll of accounts was begun at ${begunAt.toISOString()}.`);
  for (const { accountId, kind } of missing) {
    const record =
      kind === "no-tombstone" ? "there is no record of its deletion" : "the record of its deletion is forged";
    console.log(`Account ${accountId} is gone with all its events, and ${record}.`);
  }
  if (!addsUp)
    console.log("The roll of accounts does not add up: an entry was removed, or its total was altered.");
  return { deleted, isIntact: addsUp && missing.length === 0 };
}

const accept: Command = {
  name: "audit accept-deletion",
  usage: "--id ID",
  summary: "Puts on record that an account was deleted in SQL, so that audit verify passes again.",
  options: { id: { type: "string" } },
  run(flags) {
    const id = z.guid().safeParse(flags.id).data;
    if (!id) throw new OperatorError("--id needs an account's id, as audit verify prints it.");
    return withContext(async (ctx) => {
      if (!(await acceptDeletion(ctx, id)))
        throw new OperatorError(`No account with the id ${id} is missing.`);
      console.log(`The deletion of account ${id} is on record.`);
    });
  },
};

const exportEvents: Command = {
  name: "audit export",
  usage: "[--email E] [--since T] [--until T]",
  summary: "Writes events as JSON Lines, oldest first. T is a date or a time: 2030-01-31T12:00:00Z.",
  options: { email: { type: "string" }, since: { type: "string" }, until: { type: "string" } },
  run(flags) {
    const email = flags.email === undefined ? undefined : emailFlag(flags);
    const period = { since: timeFlag(flags, "since"), until: timeFlag(flags, "until") };
    return withContext(async (ctx) => {
      const userId = email && (await requireAccount(ctx, email)).id;
      await printStream(exportAudit(ctx.db, { userId, ...period }));
    });
  },
};

function timeFlag(flags: Flags, name: string): Date | undefined {
  if (flags[name] === undefined) return undefined;
  const { data } = z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(flags[name]);
  if (!data) throw new OperatorError(`--${name} needs a date or a time, such as 2030-01-31T12:00:00Z.`);
  return new Date(data);
}

export const auditCommands = [list, verify, accept, exportEvents];
