"use server";

// What support staff can do. `actions.ts` has what only admins can.
import { CAUSES } from "#lib/admin/causes";
import { chargeHelp, liftIpWait, sendResetLink } from "#lib/admin/help";
import { endSessions, unlock } from "#lib/admin/manage";
import { issuePass } from "#lib/admin/pass";
import { waitsOf } from "#lib/admin/waits";
import { duration } from "#lib/i18n/translator";
import { canonicalIp } from "#lib/platform/ip";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { LEAVE_CONSOLE } from "../../form-options";
import { leaveIfOwn, onAccount } from "./on-account";

export const unlockAction = formAction(
  "help-account",
  onAccount(async ({ ctx, t, visit }, target) => {
    // The lock may have ended while the page was open. The owner must then get no mail about an unlock.
    const isLocked = (await waitsOf(ctx, target)).some(({ name }) => CAUSES[name] === "unlock");
    if (!isLocked) return { message: t("admin.lock.notLocked") };
    await chargeHelp(ctx, visit.account, target.account, "unlock");
    await unlock(ctx, target.account, visit.account.id);
    return { tone: "success", message: t("admin.lock.done") };
  }),
  LEAVE_CONSOLE,
);

export const endSessionsAction = formAction(
  "help-account",
  onAccount(async (form, target) => {
    const { ctx, t, visit } = form;
    await chargeHelp(ctx, visit.account, target.account, "sign-out");
    await endSessions(ctx, target.account, visit.account.id, visit.account.role);
    leaveIfOwn(form, target);
    return { tone: "success", message: t("admin.sessions.done") };
  }),
  LEAVE_CONSOLE,
);

export const sendResetLinkAction = formAction(
  "help-account",
  onAccount(async ({ ctx, t, visit }, { account }) => {
    if (!ctx.senders.mail) return problem(t("admin.noMail"));
    await chargeHelp(ctx, visit.account, account, "send-link");
    await sendResetLink(ctx, account, visit.account.id);
    return {
      tone: "success",
      message: t("admin.help.linkSent", { life: duration(t, ctx.config.RESET_LINK_SECONDS) }),
    };
  }),
  LEAVE_CONSOLE,
);

/** With no `ip` field, it lifts the wait that last refused a sign-in to the account. */
export const liftIpWaitAction = formAction(
  "help-account",
  onAccount(async ({ ctx, t, visit, fields }, { account }) => {
    const ip = fields.ip === undefined ? undefined : canonicalIp(fields.ip.trim());
    if (ip === null) return problem(t("admin.ip.invalid"), "ip");
    await chargeHelp(ctx, visit.account, account, "lift-ip");
    const wasLifted = await liftIpWait(ctx, account, visit.account.id, ip);
    return wasLifted ? { tone: "success", message: t("admin.ip.done") } : { message: t("admin.ip.nothing") };
  }),
  LEAVE_CONSOLE,
);

export const issuePassAction = formAction(
  "issue-pass",
  onAccount(async ({ ctx, t, visit }, { account }) => {
    const result = await issuePass(ctx, account, visit.account);
    if (result.outcome === "capped")
      return problem(t("admin.pass.capped", { wait: duration(t, result.retryAfterSeconds) }));
    if (result.outcome !== "issued") return problem(t(`admin.pass.${result.outcome}`));
    const message = t("admin.pass.issued", { life: duration(t, ctx.config.MFA_PASS_SECONDS) });
    return { tone: "success", message, data: result.pass };
  }),
);
