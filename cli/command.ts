import { pipeline } from "node:stream/promises";
import type { ParseArgsOptionsConfig } from "node:util";
import { vouchedEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import type { Account } from "#lib/model/account";
import { systemContext, type Context } from "#lib/model/context";
import type { Role } from "#lib/model/roles";
import { loadConfig } from "#lib/platform/config";
import { OperatorError } from "#lib/platform/operator-error";
import { relayingEvents } from "#lib/upkeep/relay-events";
import { openRuntime } from "../server/runtime.ts";

export type Flags = Record<string, unknown>;

export interface Command {
  /** The words that name it: "user create". */
  name: string;
  usage: string;
  summary: string;
  options?: ParseArgsOptionsConfig;
  takesFiles?: boolean;
  run(flags: Flags, files: string[]): Promise<void>;
}

/** Opens the database for one piece of work. Logs go to stderr, so that stdout is the answer alone. */
export async function withContext(work: (ctx: Context) => Promise<void>): Promise<void> {
  const runtime = await openRuntime(loadConfig({ LOG_LEVEL: "warn", ...process.env }), {
    logTo: process.stderr,
    runsJobs: false,
  });
  try {
    await relayingEvents(systemContext(runtime.services, "command"), work);
  } finally {
    await runtime.close();
  }
}

export function emailFlag({ email }: Flags): string {
  const parsed = vouchedEmail.safeParse(email);
  if (!parsed.success) throw new OperatorError("--email needs an e-mail address.");
  return parsed.data;
}

export function roleFlag(flags: Flags, allowed: readonly Role[]): Role {
  const role = allowed.find((each) => each === flags.role);
  if (!role) throw new OperatorError(`--role must be one of: ${allowed.join(", ")}.`);
  return role;
}

export async function requireAccount({ db }: Context, email: string): Promise<Account> {
  const profile = await findProfile(db, "email", email);
  if (!profile) throw new OperatorError(`No account has the address ${email}.`);
  return profile.account;
}

/** Writes a long answer to stdout piece by piece, so that it is never all in memory. */
export async function printStream(pieces: Iterable<string> | AsyncIterable<string>): Promise<void> {
  await pipeline(pieces, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    // The program that reads our output has stopped early, as `head` does. That is no fault.
    if (error.code !== "EPIPE") throw error;
  });
}
