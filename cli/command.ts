import type { ParseArgsOptionsConfig } from "node:util";
import { vouchedEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import type { Profile } from "#lib/model/account";
import { systemContext, type Context } from "#lib/model/context";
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

export async function requireProfile({ db }: Context, email: string): Promise<Profile> {
  const profile = await findProfile(db, "email", email);
  if (!profile) throw new OperatorError(`No account has the address ${email}.`);
  return profile;
}
