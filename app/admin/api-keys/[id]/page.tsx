import { getTranslations } from "next-intl/server";
import { notFound } from "next/navigation";
import { API_KEYS_PATH, listApiKeys } from "#lib/admin/api/keys";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";
import { removeApiKeyAction } from "../actions";

export const generateMetadata = titled((t) => t("admin.apiKeys.removeTitle"));

export default async function RemoveApiKeyPage({ params }: { params: Promise<{ id: string }> }) {
  const { ctx } = await guard("view-admin");
  const [t, { id }, keys] = await Promise.all([getTranslations("admin"), params, listApiKeys(ctx)]);
  const { name } = keys.find((key) => key.id === id) ?? notFound();
  return (
    <Page kicker={t("kicker")} title={t("apiKeys.removeTitle")} lede={t("apiKeys.removeWarning", { name })}>
      <GuardedForm id={`remove-api-key:${id}`} action={removeApiKeyAction} values={{ key: id }}>
        <Submit>{t("apiKeys.removeSubmit")}</Submit>
      </GuardedForm>
      <p>
        <a href={API_KEYS_PATH}>{t("apiKeys.back")}</a>
      </p>
    </Page>
  );
}
