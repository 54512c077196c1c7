import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { duration } from "#lib/i18n/translator";
import { awaitedEmail } from "#lib/self-service/email-change/request";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AccountPage } from "@/components/account/account-page";
import { Announcement } from "@/components/ui/announcement";
import { Field, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Notice } from "@/components/ui/notice";
import { changeEmailAction } from "./actions";

export const generateMetadata = titled((t) => t("account.email.title"));

export default async function ChangeEmailPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("signed-in");
  const { account } = visit;
  const [t, query, awaited] = await Promise.all([
    getTranslations(),
    readQuery(searchParams),
    awaitedEmail(ctx, account),
  ]);
  const Awaited = query.done ? Announcement : Notice;
  return (
    <AccountPage
      title={t("account.email.title")}
      lede={t("account.email.lede", { email: readableEmail(account.email) })}
    >
      {awaited && (
        <Awaited key={awaited} tone="success">
          {t("account.email.sent", { email: readableEmail(awaited) })}
        </Awaited>
      )}
      <GuardedForm id="change-email" action={changeEmailAction}>
        <Field
          name="email"
          type="email"
          label={t("account.email.label")}
          hint={t("account.email.hint", { life: duration(t, ctx.config.EMAIL_UNDO_SECONDS) })}
          autoComplete="email"
          required
        />
        <Submit>{t("account.email.submit")}</Submit>
      </GuardedForm>
    </AccountPage>
  );
}
