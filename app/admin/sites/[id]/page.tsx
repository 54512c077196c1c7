import { getTranslations } from "next-intl/server";
import { notFound } from "next/navigation";
import { findClient } from "#lib/provider/clients";
import { issuerOf } from "#lib/provider/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Console } from "@/components/admin/console";
import { ClientFields, UntilCredentials } from "@/components/provider/client-form";
import styles from "@/components/provider/provider.module.css";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Facts, Section } from "@/components/ui/page";
import { removeClientAction, rotateSecretAction, updateClientAction } from "../actions";

export const generateMetadata = titled((t) => t("admin.sites.title"));

export default async function SitePage({ params }: { params: Promise<{ id: string }> }) {
  const { ctx } = await guard("view-admin");
  const client = (await findClient(ctx, (await params).id)) ?? notFound();
  const t = await getTranslations();
  const { id, name } = client;
  const exact = (value: string) => <code className={styles.exact}>{value}</code>;
  return (
    <Console part="sites" title={name}>
      <div className={`stack ${styles.column}`}>
        <Facts
          facts={[
            [t("provider.fields.issuer"), exact(issuerOf(ctx.config))],
            [t("provider.fields.clientId"), exact(id)],
            [t("provider.list.kind"), t(`provider.list.${client.secretHash ? "confidential" : "public"}`)],
          ]}
        />
        <Section title={t("provider.update.title")}>
          <GuardedForm id={`update-client:${id}`} action={updateClientAction} values={{ client: id }}>
            <ClientFields client={client} />
            <div className="row">
              <Submit className="button compact">{t("provider.update.submit")}</Submit>
            </div>
          </GuardedForm>
        </Section>
        {client.secretHash && (
          <Section title={t("provider.rotate.title")}>
            <GuardedForm id={`rotate-secret:${id}`} action={rotateSecretAction} values={{ client: id }}>
              <UntilCredentials>
                <details>
                  <summary>{t("provider.rotate.open")}</summary>
                  <p>{t("provider.rotate.warning", { name })}</p>
                  <Submit className="button compact">{t("provider.rotate.submit")}</Submit>
                </details>
              </UntilCredentials>
            </GuardedForm>
          </Section>
        )}
        <Section title={t("provider.remove.title")}>
          <GuardedForm id={`remove-client:${id}`} action={removeClientAction} values={{ client: id }}>
            <details>
              <summary>{t("provider.remove.open")}</summary>
              <p>{t("provider.remove.warning", { name })}</p>
              <Submit className="button compact">{t("provider.remove.submit")}</Submit>
            </details>
          </GuardedForm>
        </Section>
      </div>
    </Console>
  );
}
