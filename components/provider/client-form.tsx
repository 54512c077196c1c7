import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { LEVELS } from "#lib/model/factor-types";
import type { Client } from "#lib/provider/clients";
import { RoleOptions } from "@/components/admin/role-options";
import { Checkbox, Field, Select, TextArea } from "@/components/ui/fields";
import { Options } from "@/components/ui/options";
import { CredentialsOr } from "./credentials";

export async function UntilCredentials({ children }: { children: ReactNode }) {
  const t = await getTranslations("provider");
  const labels = {
    issuer: t("fields.issuer"),
    clientId: t("fields.clientId"),
    clientSecret: t("fields.clientSecret"),
  };
  const copyTexts = { copy: t("copy.copy"), copied: t("copy.copied"), notCopied: t("copy.notCopied") };
  return (
    <CredentialsOr labels={labels} copyTexts={copyTexts}>
      {children}
    </CredentialsOr>
  );
}

type TextSetting = "name" | "redirectUris" | "postLogoutUris" | "backchannelLogoutUri" | "entitlement";

/** The settings of `client`, or empty fields for a new one. */
export async function ClientFields({ client }: { client?: Client }) {
  const t = await getTranslations();
  const described = (name: TextSetting) => ({
    name,
    label: t(`provider.fields.${name}`),
    hint: t(`provider.hints.${name}`),
    defaultValue: [client?.[name] ?? []].flat().join("\n"),
    spellCheck: false,
  });
  const isPublic = client && !client.secretHash;
  return (
    <>
      <Field {...described("name")} autoComplete="off" required />
      <TextArea {...described("redirectUris")} rows={2} dir="ltr" required />
      <TextArea {...described("postLogoutUris")} rows={2} dir="ltr" />
      <Field {...described("backchannelLogoutUri")} type="url" dir="ltr" />
      <Select name="leastRole" label={t("provider.fields.leastRole")} defaultValue={client?.leastRole}>
        <RoleOptions />
      </Select>
      <Select name="leastLevel" label={t("provider.fields.leastLevel")} defaultValue={client?.leastLevel}>
        <Options values={LEVELS} labelOf={(level) => t(`site.levels.${level}`)} />
      </Select>
      <Field {...described("entitlement")} autoCapitalize="none" autoComplete="off" />
      {!isPublic && (
        <Checkbox
          name="requiresPkce"
          label={t("provider.fields.requiresPkce")}
          defaultChecked={client?.requiresPkce}
        />
      )}
      {!client && <Checkbox name="isPublic" label={t("provider.fields.isPublic")} />}
    </>
  );
}
