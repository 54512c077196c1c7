"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { ADDABLE_TYPES, MAX_NAME_LENGTH, readName } from "#lib/enrolment/limits";
import { preferFactor, removeFactor, renameFactor } from "#lib/enrolment/manage-factors";
import { issueRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { endOtherSessions, forgetDevices } from "#lib/self-service/devices";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { recoveryCodesPath, donePath, problemPath } from "./paths";

const oneOrAll = z.uuid().optional();

export const renameAction = formAction("change-factors", async ({ ctx, visit, t, fields }) => {
  const name = readName(fields.name);
  if (name === null) return problem(t("enrolment.problems.long-name", { max: MAX_NAME_LENGTH }), "name");
  const result = await renameFactor(ctx, visit.account.id, fields.id, name);
  redirect(result === "gone" ? problemPath(result) : donePath(result));
});

export const preferAction = formAction("change-factors", async ({ ctx, visit, fields }) => {
  const type = ADDABLE_TYPES.find((each) => each === fields.type);
  const result = type ? await preferFactor(ctx, visit.account.id, type) : "gone";
  redirect(result === "gone" ? problemPath(result) : donePath(result));
});

export const removeAction = formAction("remove-factor", async ({ ctx, visit, t, fields }) => {
  const result = await removeFactor(ctx, visit.account.id, fields.id, fields.cost ?? "some");
  if (result === "costs-more") return problem(t("recovery.confirm.remove.changed"));
  if (result === "must-keep") redirect(problemPath(result));
  redirect(donePath(result === "gone" ? "removed" : result));
});

export const replaceCodesAction = formAction("change-factors", async ({ ctx, visit }) => {
  await issueRecoveryCodes(ctx, visit);
  redirect(recoveryCodesPath());
});

export const endSessionsAction = formAction("own-security", async ({ ctx, visit, t, fields }) => {
  if (!oneOrAll.safeParse(fields.id).success) return problem(t("outcomes.INVALID_FORMAT.request"));
  await endOtherSessions(ctx, visit, fields.id);
  redirect(donePath("sessions-ended"));
});

export const forgetDevicesAction = formAction("own-security", async ({ ctx, visit, t, fields }) => {
  if (!oneOrAll.safeParse(fields.id).success) return problem(t("outcomes.INVALID_FORMAT.request"));
  await forgetDevices(ctx, visit, fields.id);
  redirect(donePath("devices-forgotten"));
});
