import { getTranslations } from "next-intl/server";
import { API_KEYS_PATH, listApiKeys } from "#lib/admin/api/keys";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Console } from "@/components/admin/console";
import { Listing } from "@/components/admin/listing";
import { NewKeyOr } from "@/components/admin/new-key";
import { Announcement } from "@/components/ui/announcement";
import { Field, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Moment } from "@/components/ui/moment";
import { Section } from "@/components/ui/page";
import { createApiKeyAction } from "./actions";

export const generateMetadata = titled((t) => t("admin.apiKeys.title"));

export default async function ApiKeysPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("view-admin");
  const [t, query, rows] = await Promise.all([getTranslations(), readQuery(searchParams), listApiKeys(ctx)]);
  const copyTexts = {
    copy: t("admin.apiKeys.copy"),
    copied: t("provider.copy.copied"),
    notCopied: t("provider.copy.notCopied"),
  };
  return (
    <Console part="apiKeys">
      {query.removed && !rows.some(({ id }) => id === query.removed) && (
        <Announcement tone="success">{t("admin.apiKeys.removed")}</Announcement>
      )}
      <p>{t("admin.apiKeys.about")}</p>
      <Listing
        label={t("admin.apiKeys.title")}
        page={{ rows }}
        path={API_KEYS_PATH}
        empty={t("admin.apiKeys.empty")}
        columns={[
          [t("admin.apiKeys.name"), ({ name }) => <bdi>{name}</bdi>],
          [t("admin.apiKeys.createdAt"), ({ createdAt }) => <Moment at={createdAt} />],
          [
            t("admin.apiKeys.lastUsedAt"),
            ({ lastUsedAt }) => (lastUsedAt ? <Moment at={lastUsedAt} /> : t("admin.neverUsed")),
          ],
          [
            t("admin.apiKeys.removal"),
            ({ id, name }) => (
              <a href={`${API_KEYS_PATH}/${id}`} aria-label={t("admin.apiKeys.removeNamed", { name })}>
                {t("admin.apiKeys.remove")}
              </a>
            ),
          ],
        ]}
      />
      <div className="columns">
        <Section title={t("admin.apiKeys.new")}>
          <GuardedForm id="create-api-key" action={createApiKeyAction}>
            <NewKeyOr copyTexts={copyTexts}>
              <Field
                name="name"
                label={t("admin.apiKeys.name")}
                hint={t("admin.apiKeys.nameHint")}
                autoComplete="off"
                required
              />
              <Submit>{t("admin.apiKeys.create")}</Submit>
            </NewKeyOr>
          </GuardedForm>
        </Section>
      </div>
    </Console>
  );
}
