import { sendResetLink } from "#lib/admin/help";
import { inviteStaff } from "#lib/admin/invite";
import { issuePass } from "#lib/admin/pass";
import { BY_COMMAND } from "#lib/model/event";
import { STAFF_ROLES } from "#lib/model/roles";
import { OperatorError } from "#lib/platform/operator-error";
import { emailFlag, requireAccount, roleFlag, withContext, type Command } from "./command.ts";

const NO_MAIL = "This site cannot send mail. Set SMTP_URL and MAIL_FROM.";

const pass: Command = {
  name: "user pass",
  usage: "--email E [--json]",
  summary: "Prints a help desk pass, which stands in for the account's second factor once.",
  options: { email: { type: "string" }, json: { type: "boolean" } },
  run(flags) {
    const email = emailFlag(flags);
    return withContext(async (ctx) => {
      const result = await issuePass(ctx, await requireAccount(ctx, email));
      if (result.outcome === "suspended") throw new OperatorError(`${email} is suspended. Restore it first.`);
      if (result.outcome !== "issued")
        throw new OperatorError(`${email} has no second factor, so it needs no pass.`);
      const { pass, expiresAt } = result;
      const advice = `It is typed as a backup code, after the first step. It works once, until ${expiresAt.toISOString()}.`;
      console.log(flags.json ? JSON.stringify({ pass, expiresAt }) : `${pass}\n${advice}`);
    });
  },
};

const invite: Command = {
  name: "user invite",
  usage: `--email E --role ${STAFF_ROLES.join("|")} [--json]`,
  summary: "Creates a staff account, and mails its owner a link to choose a password.",
  options: { email: { type: "string" }, role: { type: "string" }, json: { type: "boolean" } },
  run(flags) {
    const email = emailFlag(flags);
    const role = roleFlag(flags, STAFF_ROLES);
    return withContext(async (ctx) => {
      const result = await inviteStaff(ctx, email, role, BY_COMMAND);
      if (result.outcome === "no-mail") throw new OperatorError(NO_MAIL);
      if (result.outcome === "taken")
        throw new OperatorError(`An account with the address ${email} exists already.`);
      console.log(
        flags.json
          ? JSON.stringify({ id: result.id, email, role })
          : `${email} is invited. The running site sends the mail.`,
      );
    });
  },
};

const resetLink: Command = {
  name: "user send-reset-link",
  usage: "--email E",
  summary: "Mails an account's owner a link to choose a new password.",
  options: { email: { type: "string" } },
  run(flags) {
    const email = emailFlag(flags);
    return withContext(async (ctx) => {
      if (!ctx.senders.mail) throw new OperatorError(NO_MAIL);
      await sendResetLink(ctx, await requireAccount(ctx, email), BY_COMMAND);
      console.log(`A link is queued for ${email}. The running site sends the mail.`);
    });
  },
};

export const helpDeskCommands = [invite, pass, resetLink];
