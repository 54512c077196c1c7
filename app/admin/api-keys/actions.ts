"use server";

import { redirect } from "next/navigation";
import {
  API_KEYS_PATH,
  createApiKey,
  keyName,
  listApiKeys,
  MAX_KEY_NAME_LENGTH,
  removeApiKey,
} from "#lib/admin/api/keys";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";
import { withQuery } from "#lib/model/paths";
import { LEAVE_CONSOLE } from "../form-options";

export const createApiKeyAction = formAction(
  "manage-api-keys",
  async ({ ctx, t, visit, fields }) => {
    const name = keyName.safeParse(fields.name).data;
    if (!name) return problem(t("admin.apiKeys.badName", { max: MAX_KEY_NAME_LENGTH }), "name");
    const data = await createApiKey(ctx, name, visit.account.id);
    return data
      ? { tone: "success", message: t("admin.apiKeys.created"), data }
      : problem(t("admin.apiKeys.taken"), "name");
  },
  LEAVE_CONSOLE,
);

export const removeApiKeyAction = formAction(
  "manage-api-keys",
  async ({ ctx, visit, fields }) => {
    const key = (await listApiKeys(ctx)).find(({ id }) => id === fields.key);
    if (key) await removeApiKey(ctx, key, visit.account.id);
    redirect(withQuery(API_KEYS_PATH, { removed: key?.id }));
  },
  LEAVE_CONSOLE,
);
