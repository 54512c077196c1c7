"use server";

import { redirect } from "next/navigation";
import { deleteOwnAccount } from "#lib/self-service/delete-own-account";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { noteDeleted } from "./just-deleted";

export const deleteAccountAction = formAction(
  "delete-account",
  async ({ ctx, visit }) => {
    // The page is drawn again, and explains why the account cannot be deleted.
    if ((await deleteOwnAccount(ctx, visit)) !== "deleted") return {};
    noteDeleted(ctx);
    redirect("/account/delete/done");
  },
  { check: ({ t, fields }) => (fields.understood ? null : problem(t("account.delete.tick"), "understood")) },
);
