"use server";

import { redirect } from "next/navigation";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { changeRole, endSessions, resetMfa, unlock } from "#lib/admin/manage";
import { accountPath } from "#lib/admin/paths";
import { stopRecovery } from "#lib/admin/recoveries";
import { lookUpAccount } from "#lib/admin/search";
import { standingOf } from "#lib/admin/standing";
import { restore, suspend } from "#lib/admin/suspend";
import type { Account } from "#lib/model/account";
import { DEFAULT_DESTINATION, signInPath, withQuery } from "#lib/model/paths";
import { ROLES } from "#lib/model/roles";
import { formAction, type Submitted } from "#lib/web/form-action";
import { problem, type FormState } from "#lib/web/form-state";

type Form = Submitted<"manage-accounts">;

const LEAVE_CONSOLE = { cancelTo: DEFAULT_DESTINATION };

const onAccount = (act: (form: Form, target: Account) => Promise<FormState>) => async (form: Form) => {
  const profile = await lookUpAccount(form.ctx.db, form.fields.account);
  return profile ? act(form, profile.account) : problem(form.t("admin.account.gone"));
};

/** An admin who has done this to their own account has no session left to be told in. */
function leaveIfOwn({ visit }: Form, target: Account): void {
  if (target.id === visit.account.id) redirect(signInPath(undefined, "signed-out"));
}

export const unlockAction = formAction(
  "manage-accounts",
  onAccount(async ({ ctx, t, visit }, target) => {
    // The lock may have run out while the page stood open, and the owner would be told of nothing.
    if (!(await standingOf(ctx, target)).isLocked) return { message: t("admin.lock.notLocked") };
    await unlock(ctx, target, visit.account.id);
    return { tone: "success", message: t("admin.lock.done") };
  }),
  LEAVE_CONSOLE,
);

export const endSessionsAction = formAction(
  "manage-accounts",
  onAccount(async (form, target) => {
    await endSessions(form.ctx, target, form.visit.account.id);
    leaveIfOwn(form, target);
    return { tone: "success", message: form.t("admin.sessions.done") };
  }),
  LEAVE_CONSOLE,
);

export const stopRecoveryAction = formAction(
  "manage-accounts",
  onAccount(async ({ ctx, visit }, target) => {
    const wasStopped = await stopRecovery(ctx, target, visit.account.id);
    redirect(withQuery(accountPath(target.id), { done: wasStopped ? "recovery-stopped" : "recovery-over" }));
  }),
  LEAVE_CONSOLE,
);

export const changeRoleAction = formAction(
  "manage-accounts",
  onAccount(async (form, target) => {
    const { ctx, t, visit, fields } = form;
    const role = ROLES.find((each) => each === fields.role);
    if (!role) return problem(t("admin.role.unknown"), "role");
    const result = await changeRole(ctx, target, role, visit.account.id);
    const message = t(`admin.role.${result}`, { role: t(`site.roles.${role}`) });
    if (result !== "changed") return problem(message, "role");
    leaveIfOwn(form, target);
    return { tone: "success", message };
  }),
  LEAVE_CONSOLE,
);

export const resetMfaAction = formAction(
  "reset-mfa",
  onAccount(async (form, target) => {
    await resetMfa(form.ctx, target, form.visit.account.id);
    leaveIfOwn(form, target);
    redirect(withQuery(accountPath(target.id), { done: "reset" }));
  }),
);

export const suspensionAction = formAction(
  "manage-accounts",
  onAccount(async (form, target) => {
    const { ctx, t, visit, fields } = form;
    if (fields.wanted === "restore") {
      await restore(ctx, target, visit.account.id);
      return { tone: "success", message: t("account.staff.restored") };
    }
    if ((await suspend(ctx, target, visit.account.id)) === "last-admin")
      return problem(t("account.staff.lastAdmin"));
    leaveIfOwn(form, target);
    return { tone: "success", message: t("account.staff.suspended") };
  }),
  LEAVE_CONSOLE,
);

export const deleteOnRequestAction = formAction(
  "delete-on-request",
  onAccount(async (form, target) => {
    const result = await deleteOnRequest(form.ctx, target, form.visit.account.id);
    if (result === "last-admin") return problem(form.t("account.staff.lastAdmin"));
    leaveIfOwn(form, target);
    redirect(withQuery("/admin/accounts", { done: "deleted" }));
  }),
  { check: ({ t, fields }) => (fields.understood ? null : problem(t("account.delete.tick"), "understood")) },
);
