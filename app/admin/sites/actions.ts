"use server";

import { redirect } from "next/navigation";
import type { Translator } from "#lib/i18n/translator";
import { withQuery } from "#lib/model/paths";
import {
  createClient,
  findClient,
  removeClient,
  rotateSecret,
  updateClient,
  type Credentials,
} from "#lib/provider/clients";
import { SITES_PATH } from "#lib/provider/paths";
import { CLIENT_LIMITS, readRegistration, type RegistrationField } from "#lib/provider/registration";
import { formAction } from "#lib/web/form-action";
import { problem, type Fields, type FormState } from "#lib/web/form-state";
import { LEAVE_CONSOLE } from "../form-options";

const lines = (text = "") => text.split("\n").flatMap((line) => line.trim() || []);

const registrationIn = (fields: Fields, isPublic: boolean) =>
  readRegistration({
    ...fields,
    isPublic,
    redirectUris: lines(fields.redirectUris),
    postLogoutUris: lines(fields.postLogoutUris),
    backchannelLogoutUri: fields.backchannelLogoutUri?.trim() || undefined,
    entitlement: fields.entitlement?.trim() || undefined,
    requiresPkce: fields.requiresPkce === "on",
  });

const refusing = (t: Translator, field: RegistrationField) =>
  problem(t(`provider.invalid.${field}`, CLIENT_LIMITS), field);

const showing = (t: Translator, data: Credentials): FormState => ({
  tone: "success",
  message: t(data.clientSecret ? "provider.create.keepSecret" : "provider.create.done"),
  data,
});

export const createClientAction = formAction(
  "manage-sites",
  async ({ ctx, t, visit, fields }) => {
    const registration = registrationIn(fields, fields.isPublic === "on");
    if ("invalid" in registration) return refusing(t, registration.invalid);
    const credentials = await createClient(ctx, registration, visit.account.id);
    return credentials ? showing(t, credentials) : problem(t("provider.create.taken"), "name");
  },
  LEAVE_CONSOLE,
);

export const updateClientAction = formAction(
  "manage-sites",
  async ({ ctx, t, visit, fields }) => {
    const client = await findClient(ctx, fields.client);
    if (!client) return problem(t("provider.rotate.gone"));
    const registration = registrationIn(fields, !client.secretHash);
    if ("invalid" in registration) return refusing(t, registration.invalid);
    const result = await updateClient(ctx, client, registration, visit.account.id);
    if (result === "name-taken") return problem(t("provider.update.taken"), "name");
    return result === "gone"
      ? problem(t("provider.rotate.gone"))
      : { tone: "success", message: t("provider.update.done") };
  },
  LEAVE_CONSOLE,
);

export const rotateSecretAction = formAction(
  "manage-sites",
  async ({ ctx, t, visit, fields }) => {
    const credentials = await rotateSecret(ctx, fields.client ?? "", visit.account.id);
    return credentials ? showing(t, credentials) : problem(t("provider.rotate.gone"));
  },
  LEAVE_CONSOLE,
);

export const removeClientAction = formAction(
  "manage-sites",
  async ({ ctx, visit, fields }) => {
    await removeClient(ctx, fields.client ?? "", visit.account.id);
    redirect(withQuery(SITES_PATH, { done: "removed" }));
  },
  LEAVE_CONSOLE,
);
