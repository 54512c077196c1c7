import { countRoll } from "#lib/audit/roll";
import type { Context } from "#lib/model/context";
import { withoutClashes } from "./clashes.ts";
import { Legend, type ColumnReading } from "./columns/legend.ts";
import { fillIn, findExisting, type Existing } from "./fill-in.ts";
import { gather } from "./gather.ts";
import { planGroup, type Arrival, type Rules } from "./plan.ts";
import { openScratch, type NoteKind, type Scratch } from "./scratch.ts";
import { createAccounts } from "./write.ts";

/** Accounts in one statement: few enough that the site's own queries hardly wait. */
const BATCH = 1000;

interface Options extends Rules {
  dryRun?: boolean;
  /** The values of the `--column` flags. */
  columns?: string[];
  /** Creates no account. */
  updateOnly?: boolean;
  webhooks?: boolean;
  onRead?(bytes: number): void;
  onWritten?(rows: number, total: number): void;
}

export interface Note {
  /** Only when there are several. */
  file?: string;
  row: number;
  reason: string;
}

interface Counts {
  created: number;
  /** Accounts that were never used, and lacked something that the files have. */
  updated: number;
  unchanged: number;
}

/** The notes are read from disk, since there may be millions, until the report is disposed of. */
export interface Report extends Disposable, Counts, Record<NoteKind, Iterable<Note>> {
  columns: ColumnReading[];
}

/** Every file is read to its end before the first account is written, so an unreadable one changes nothing. */
export async function importUsers(given: Context, files: string[], options: Options = {}): Promise<Report> {
  const ctx = options.webhooks ? given : { ...given, config: { ...given.config, WEBHOOK_URL: undefined } };
  const legend = new Legend(options.columns);
  using cleanUp = new DisposableStack();
  const scratch = cleanUp.use(openScratch());
  const total = await gather(ctx.config, files, { scratch, legend }, options.onRead ?? (() => {}));
  const counts = await admit(ctx, scratch, total, options);
  if (!options.dryRun) await countRoll(ctx);

  function* notes(kind: NoteKind) {
    for (const { file, row, reason } of scratch.notes(kind)) {
      yield files.length > 1 ? { file: files[file], row, reason } : { row, reason };
    }
  }
  const kept = cleanUp.move();
  return {
    columns: legend.readings,
    ...counts,
    skipped: notes("skipped"),
    warnings: notes("warnings"),
    [Symbol.dispose]: () => kept.dispose(),
  };
}

async function admit(ctx: Context, scratch: Scratch, total: number, options: Options): Promise<Counts> {
  const counts = { created: 0, updated: 0, unchanged: 0 };

  async function create(arrivals: Arrival[]) {
    if (options.updateOnly) {
      for (const each of arrivals)
        scratch.note("skipped", each, "It has no account, and --update-only makes none.");
      return;
    }
    const { free, skipped } = await withoutClashes(ctx, arrivals);
    const created = options.dryRun ? free : await createAccounts(ctx, free);
    counts.created += created.length;
    counts.unchanged += free.length - created.length;
    for (const each of skipped) scratch.note("skipped", each, each.reason);
    for (const each of created) for (const reason of each.warnings) scratch.note("warnings", each, reason);
  }

  async function revisit(account: Existing, arrival: Arrival) {
    const filled = await fillIn(ctx, account, arrival, options.dryRun);
    counts[filled.length > 0 ? "updated" : "unchanged"]++;
    const warn = (reason: string) => scratch.note("warnings", arrival, reason);
    if (arrival.suspended && !account.suspendedAt && !filled.includes("suspended")) {
      warn("It is blocked in the file, but its account here is left open. `user suspend` shuts it.");
    }
    const wantedSub = arrival.subject ?? arrival.moved?.columns.id;
    if (wantedSub && wantedSub !== (account.subject ?? account.id) && !filled.includes("subject")) {
      warn("Its account here has another sub, which cannot change.");
    }
  }

  let rows = 0;
  async function write(batch: Arrival[]) {
    const emails = batch.map(({ email }) => email);
    const existing = await findExisting(ctx.db, emails);
    for (const arrival of batch) {
      const account = existing.get(arrival.email);
      if (account) await revisit(account, arrival);
    }
    await create(batch.filter(({ email }) => !existing.has(email)));
    options.onWritten?.(rows, total);
  }

  const batch: Arrival[] = [];
  for (const group of scratch.byEmail()) {
    const { arrival, skipped } = planGroup(ctx, group, options);
    rows += group.entries.length;
    for (const each of skipped) scratch.note("skipped", each, each.reason);
    if (arrival && batch.push(arrival) === BATCH) await write(batch.splice(0));
  }
  await write(batch);
  return counts;
}
