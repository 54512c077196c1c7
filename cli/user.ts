import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { issueAccount } from "#lib/admin/issue-account";
import { resetMfa, unlock } from "#lib/admin/manage";
import { restore, suspend } from "#lib/admin/suspend";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { BY_COMMAND } from "#lib/model/event";
import { ROLES } from "#lib/model/roles";
import { OperatorError } from "#lib/platform/operator-error";
import { emailFlag, requireAccount, roleFlag, withContext, type Command } from "./command.ts";
import { exportCommand } from "./export.ts";
import { helpDeskCommands } from "./help-desk.ts";
import { importCommand } from "./import.ts";

const create: Command = {
  name: "user create",
  usage: `--email E --role ${ROLES.join("|")} [--with-totp] [--json]`,
  summary: "Creates an account and prints its generated password, once.",
  options: {
    email: { type: "string" },
    role: { type: "string", default: "reader" },
    "with-totp": { type: "boolean" },
    json: { type: "boolean" },
  },
  run(flags) {
    const email = emailFlag(flags);
    const role = roleFlag(flags, ROLES);
    return withContext(async (ctx) => {
      const issued = await issueAccount(ctx, { email, role, withTotp: flags["with-totp"] === true });
      if (!issued) throw new OperatorError(`An account with the address ${email} exists already.`);
      const lines = Object.entries(issued).flatMap(([name, value]) =>
        value ? `${name.padEnd(15)}${[value].flat().join(`\n${" ".repeat(15)}`)}` : [],
      );
      console.log(flags.json ? JSON.stringify(issued) : lines.join("\n"));
    });
  },
};

type Act = (ctx: Context, target: Account, by: string) => Promise<unknown>;

/** A command that does to one account what an admin's button does. */
function remedy(name: string, summary: string, act: Act, done: string): Command {
  return {
    name,
    usage: "--email E",
    summary,
    options: { email: { type: "string" } },
    run(flags) {
      const email = emailFlag(flags);
      return withContext(async (ctx) => {
        const result = await act(ctx, await requireAccount(ctx, email), BY_COMMAND);
        if (result === "last-admin") {
          throw new OperatorError(`${email} is the last admin who can sign in. Make another first.`);
        }
        console.log(`${email} ${done}`);
      });
    },
  };
}

const deletion = remedy(
  "user delete",
  "Deletes an account and all its personal data, for good, and tells its owner.",
  deleteOnRequest,
  "is deleted.",
);

const confirmedDeletion: Command = {
  ...deletion,
  usage: "--email E --yes",
  options: { ...deletion.options, yes: { type: "boolean" } },
  run(flags, files) {
    if (!flags.yes) throw new OperatorError("Deleting an account cannot be undone. Add --yes to go ahead.");
    return deletion.run(flags, files);
  },
};

export const userCommands = [
  create,
  importCommand,
  ...helpDeskCommands,
  exportCommand,
  remedy("user unlock", "Lifts an account's verification lock and password waits.", unlock, "is unlocked."),
  remedy(
    "user reset-mfa",
    "Removes an account's factors and recovery codes, and signs it out everywhere.",
    resetMfa,
    "has no factors now, and signs in with the first step alone.",
  ),
  remedy("user suspend", "Signs an account out everywhere, and keeps it out.", suspend, "is suspended."),
  remedy("user restore", "Lets a suspended account sign in again.", restore, "is not suspended now."),
  confirmedDeletion,
];
