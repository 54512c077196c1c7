import { getTranslations } from "next-intl/server";
import { accountPath } from "#lib/admin/paths";
import { duration } from "#lib/i18n/translator";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { IssuedPassOr } from "@/components/admin/issued-pass";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";
import { issuePassAction } from "../help-actions";
import { accountOfPage, type AccountPageProps } from "../on-account";

export const generateMetadata = titled((t) => t("admin.pass.title"));

const Points = ({ points }: { points: string[] }) => (
  <ul className="ruled">
    {points.map((point) => (
      <li key={point}>{point}</li>
    ))}
  </ul>
);

export default async function PassPage(props: AccountPageProps) {
  const { ctx, visit } = await guard("view-console");
  const { id, email } = (await accountOfPage({ ctx, visit }, props)).account;
  const t = await getTranslations();
  const lede = t("admin.pass.lede", { email, life: duration(t, ctx.config.MFA_PASS_SECONDS) });
  const advice = (
    <Points points={[t("admin.pass.readOut"), t("admin.pass.whereToType"), t("admin.pass.thenReplace")]} />
  );
  return (
    <Page kicker={t("admin.kicker")} title={t("admin.pass.title")} lede={lede}>
      <GuardedForm id={`issue-pass:${id}`} action={issuePassAction} values={{ account: id }}>
        <IssuedPassOr advice={advice}>
          <Points points={[t("admin.pass.checkWho"), t("admin.pass.neverAsk"), t("admin.pass.resetFirst")]} />
          <Submit>{t("admin.pass.submit")}</Submit>
        </IssuedPassOr>
      </GuardedForm>
      <p>
        <a href={accountPath(id)}>{t("admin.reset.back")}</a>
      </p>
    </Page>
  );
}
