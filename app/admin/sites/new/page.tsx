import { getTranslations } from "next-intl/server";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Console } from "@/components/admin/console";
import { ClientFields, UntilCredentials } from "@/components/provider/client-form";
import styles from "@/components/provider/provider.module.css";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { createClientAction } from "../actions";

export const generateMetadata = titled((t) => t("provider.create.title"));

export default async function NewSitePage() {
  await guard("view-admin");
  const t = await getTranslations("provider");
  return (
    <Console part="sites" title={t("create.title")}>
      <div className={styles.column}>
        <GuardedForm id="create-client" action={createClientAction}>
          <UntilCredentials>
            <ClientFields />
            <Submit>{t("create.submit")}</Submit>
          </UntilCredentials>
        </GuardedForm>
      </div>
    </Console>
  );
}
