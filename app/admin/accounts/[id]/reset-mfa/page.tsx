import { getTranslations } from "next-intl/server";
import { accountPath } from "#lib/admin/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { FactorList } from "@/components/admin/account-state";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { resetMfaAction } from "../actions";
import { accountOfPage, type AccountPageProps } from "../on-account";

export const generateMetadata = titled((t) => t("admin.reset.title"));

export default async function ResetMfaPage(props: AccountPageProps) {
  const { ctx, visit } = await guard("view-admin");
  const profile = await accountOfPage({ ctx, visit }, props);
  const { id, email } = profile.account;
  const t = await getTranslations("admin");
  return (
    <Page kicker={t("kicker")} title={t("reset.title")} lede={t("reset.lede", { email })}>
      <Notice>
        {t.rich("reset.tryPass", { link: (words) => <a href={`${accountPath(id)}/pass`}>{words}</a> })}
      </Notice>
      <FactorList profile={profile} />
      <p>{t("reset.warning")}</p>
      <GuardedForm id={`reset-mfa:${id}`} action={resetMfaAction} values={{ account: id }}>
        <Submit>{t("reset.submit")}</Submit>
      </GuardedForm>
      <p>
        <a href={accountPath(id)}>{t("reset.back")}</a>
      </p>
    </Page>
  );
}
