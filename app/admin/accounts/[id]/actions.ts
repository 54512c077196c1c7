"use server";

// What only admins can do to an account. `help-actions.ts` has what support staff can do too.
import { redirect } from "next/navigation";
import { emailAddress } from "#lib/accounts/email-address";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { changeRole, resetMfa } from "#lib/admin/manage";
import { accountPath, ACCOUNTS_PATH } from "#lib/admin/paths";
import { stopRecovery } from "#lib/admin/recoveries";
import { restore, suspend } from "#lib/admin/suspend";
import { withQuery } from "#lib/model/paths";
import { ROLES } from "#lib/model/roles";
import { askToMove, cancelMove } from "#lib/self-service/email-change/staff-move";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { CHECK_EMAIL, LEAVE_CONSOLE } from "../../form-options";
import { leaveIfOwn, onAccount } from "./on-account";

export const stopRecoveryAction = formAction(
  "manage-accounts",
  onAccount(async ({ ctx, visit }, { account }) => {
    const wasStopped = await stopRecovery(ctx, account, visit.account.id);
    redirect(withQuery(accountPath(account.id), { done: wasStopped ? "recovery-stopped" : "recovery-over" }));
  }),
  LEAVE_CONSOLE,
);

export const changeRoleAction = formAction(
  "manage-accounts",
  onAccount(async (form, target) => {
    const { ctx, t, visit, fields } = form;
    // With no `values`, the list goes back to the role that the account really has.
    const refusal = (message: string) => ({ ...problem(message), values: {} });
    const role = ROLES.find((each) => each === fields.role);
    if (!role) return refusal(t("admin.role.unknown"));
    const isOwn = target.account.id === visit.account.id;
    if (isOwn && role !== target.account.role && !fields.understood) return refusal(t("admin.own.tick"));
    const result = await changeRole(ctx, target.account, role, visit.account.id);
    const message = t(`admin.role.${result}`, { role: t(`site.roles.${role}`) });
    if (result !== "changed") return refusal(message);
    leaveIfOwn(form, target);
    return { tone: "success", message };
  }),
  LEAVE_CONSOLE,
);

export const resetMfaAction = formAction(
  "reset-mfa",
  onAccount(async (form, target) => {
    await resetMfa(form.ctx, target.account, form.visit.account.id);
    leaveIfOwn(form, target);
    redirect(withQuery(accountPath(target.account.id), { done: "reset" }));
  }),
);

export const suspendAction = formAction(
  "manage-accounts",
  onAccount(async (form, target) => {
    const { ctx, t, visit, fields } = form;
    if (target.account.id === visit.account.id && !fields.understood)
      return problem(t("admin.own.tick"), "understood");
    if ((await suspend(ctx, target.account, visit.account.id)) === "last-admin")
      return problem(t("account.staff.lastAdmin"));
    leaveIfOwn(form, target);
    return { tone: "success", message: t("account.staff.suspended") };
  }),
  LEAVE_CONSOLE,
);

export const restoreAction = formAction(
  "manage-accounts",
  onAccount(async ({ ctx, t, visit }, { account }) => {
    await restore(ctx, account, visit.account.id);
    return { tone: "success", message: t("account.staff.restored") };
  }),
  LEAVE_CONSOLE,
);

export const moveAccountAction = formAction(
  "move-account",
  onAccount(async ({ ctx, t, visit, fields }, { account }) => {
    const result = await askToMove(ctx, account, emailAddress.parse(fields.email), visit.account.id);
    if (result === "no-mail") return problem(t("admin.noMail"));
    return result === "asked"
      ? redirect(accountPath(account.id))
      : problem(t(`admin.move.${result}`), "email");
  }),
  CHECK_EMAIL,
);

export const cancelMoveAction = formAction(
  "manage-accounts",
  onAccount(async ({ ctx, t, visit }, { account }) =>
    (await cancelMove(ctx, account, visit.account.id))
      ? { tone: "success", message: t("admin.move.cancelled") }
      : { message: t("admin.move.nothingToCancel") },
  ),
  LEAVE_CONSOLE,
);

export const deleteOnRequestAction = formAction(
  "delete-on-request",
  onAccount(async (form, target) => {
    const result = await deleteOnRequest(form.ctx, target.account, form.visit.account.id);
    if (result === "last-admin") return problem(form.t("account.staff.lastAdmin"));
    leaveIfOwn(form, target);
    redirect(withQuery(ACCOUNTS_PATH, { done: "deleted" }));
  }),
  { check: ({ t, fields }) => (fields.understood ? null : problem(t("account.delete.tick"), "understood")) },
);
