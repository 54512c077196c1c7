import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { isLastAdmin } from "#lib/accounts/last-admin";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { AccountPage } from "@/components/account/account-page";
import { WhatGoes } from "@/components/account/what-goes";
import { Checkbox, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Notice } from "@/components/ui/notice";
import { deleteAccountAction } from "./actions";

export const generateMetadata = titled((t) => t("account.delete.title"));

export default async function DeleteAccountPage() {
  const { ctx, visit } = await guard("signed-in");
  const t = await getTranslations("account.delete");
  if (await isLastAdmin(ctx.db, visit.account)) {
    return (
      <AccountPage title={t("title")}>
        <Notice>{t("lastAdmin")}</Notice>
      </AccountPage>
    );
  }
  return (
    <AccountPage title={t("title")} lede={t("lede", { email: readableEmail(visit.account.email) })}>
      <WhatGoes />
      <GuardedForm id="delete-account" action={deleteAccountAction}>
        {visit.account.entitlements.length > 0 && (
          <Notice>{t("subscriptionGoesOn", { contact: ctx.config.SUPPORT_CONTACT })}</Notice>
        )}
        <Checkbox name="understood" label={t("understood")} />
        <Submit>{t("submit")}</Submit>
      </GuardedForm>
      <p>
        <a href="/account/data">{t("copyFirst")}</a>
      </p>
    </AccountPage>
  );
}
