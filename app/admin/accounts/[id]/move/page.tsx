import { getTranslations } from "next-intl/server";
import { accountPath } from "#lib/admin/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Field, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";
import { moveAccountAction } from "../actions";
import { accountOfPage, type AccountPageProps } from "../on-account";

export const generateMetadata = titled((t) => t("admin.move.title"));

export default async function MoveAccountPage(props: AccountPageProps) {
  const admitted = await guard("view-admin");
  const { id, email } = (await accountOfPage(admitted, props)).account;
  const t = await getTranslations("admin");
  return (
    <Page kicker={t("kicker")} title={t("move.title")} lede={t("move.lede", { email })}>
      <p>{t("move.warning")}</p>
      <GuardedForm id={`move:${id}`} action={moveAccountAction} values={{ account: id }}>
        <Field name="email" type="email" label={t("move.label")} autoComplete="off" required />
        <Submit>{t("move.submit")}</Submit>
      </GuardedForm>
      <p>
        <a href={accountPath(id)}>{t("reset.back")}</a>
      </p>
    </Page>
  );
}
