"use server";

import { editEntitlements } from "#lib/admin/details";
import {
  entitlementName,
  MAX_ENTITLEMENT_LENGTH,
  MAX_ENTITLEMENTS,
  splitEntitlements,
} from "#lib/platform/entitlements";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { LEAVE_CONSOLE } from "../../form-options";
import { onAccount } from "./on-account";

const LIMITS = { length: MAX_ENTITLEMENT_LENGTH, most: MAX_ENTITLEMENTS };

export const editEntitlementsAction = formAction(
  "manage-accounts",
  onAccount(async ({ ctx, t, visit, fields }, { account }) => {
    const [shown, wanted] = [
      splitEntitlements(fields.shown ?? ""),
      splitEntitlements(fields.entitlements ?? ""),
    ];
    const isValid =
      Math.max(shown.length, wanted.length) <= MAX_ENTITLEMENTS &&
      wanted.every((name) => entitlementName.safeParse(name).success);
    return isValid && (await editEntitlements(ctx, account, { shown, wanted }, visit.account.id))
      ? { tone: "success", message: t("admin.subscription.saved") }
      : problem(t("admin.subscription.invalid", LIMITS), "entitlements");
  }),
  LEAVE_CONSOLE,
);
