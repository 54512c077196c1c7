import { getTranslations } from "next-intl/server";
import { isLastAdmin } from "#lib/accounts/last-admin";
import { accountPath } from "#lib/admin/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { WhatGoes } from "@/components/account/what-goes";
import { Checkbox, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { deleteOnRequestAction } from "../actions";
import { accountOfPage, type AccountPageProps } from "../on-account";

export const generateMetadata = titled((t) => t("account.staff.deleteTitle"));

export default async function DeleteOnRequestPage(props: AccountPageProps) {
  const { ctx, visit } = await guard("view-admin");
  const { account } = await accountOfPage({ ctx, visit }, props);
  const { id, email } = account;
  const t = await getTranslations();
  return (
    <Page
      kicker={t("admin.kicker")}
      title={t("account.staff.deleteTitle")}
      lede={t("account.delete.lede", { email })}
    >
      <WhatGoes />
      {(await isLastAdmin(ctx.db, account)) ? (
        <Notice>{t("account.staff.lastAdmin")}</Notice>
      ) : (
        <GuardedForm id={`delete:${id}`} action={deleteOnRequestAction} values={{ account: id }}>
          {account.entitlements.length > 0 && <Notice>{t("account.staff.subscriptionGoesOn")}</Notice>}
          <Checkbox name="understood" label={t("account.delete.understood")} />
          <Notice>{t("account.staff.checkWho")}</Notice>
          <Submit>{t("account.staff.deleteTitle")}</Submit>
        </GuardedForm>
      )}
      <p>
        <a href={accountPath(id)}>{t("admin.reset.back")}</a>
      </p>
    </Page>
  );
}
