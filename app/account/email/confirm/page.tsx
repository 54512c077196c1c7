import { getTranslations } from "next-intl/server";
import { isConfirmed } from "#lib/accounts/email-changes";
import { readableEmail } from "#lib/accounts/email-address";
import { signInPath, withQuery } from "#lib/model/paths";
import { tryToOpen } from "#lib/platform/keys";
import { canBeConfirmed } from "#lib/self-service/email-change/request";
import { EMAIL_PATH, openChange } from "#lib/self-service/email-change/tokens";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AccountPage } from "@/components/account/account-page";
import { SignalKeys } from "@/components/enrolment/signal-keys";
import { Announcement } from "@/components/ui/announcement";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { confirmEmailAction } from "../actions";

const PATH = `${EMAIL_PATH}/confirm`;

export const generateMetadata = titled((t) => t("account.confirm.title"));

export default async function ConfirmEmailPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [t, query, visit] = await Promise.all([
    getTranslations("account.confirm"),
    readQuery(searchParams),
    requestVisit(),
  ]);
  const token = query.token ?? tryToOpen(ctx.keys, query.kept ?? "", PATH) ?? "";
  const change = await openChange(ctx, ctx.db, "confirm", token);
  const account = visit?.session.state === "full" ? visit.account : undefined;

  if (change && !change.undone && !account) {
    // A sign-in stores its destination in the database, so the token in that URL must be encrypted.
    const back = withQuery(PATH, { kept: ctx.keys.seal(token, PATH) });
    return (
      <Page title={t("title")} lede={t("signInFirst", { isDone: String(isConfirmed(change)) })}>
        <a className="button" href={signInPath(back)}>
          {t("signIn")}
        </a>
      </Page>
    );
  }
  if (change && account && account.id !== change.accountId)
    return <Page title={t("title")} lede={t("otherAccount")} />;
  if (change && isConfirmed(change) && change.to === account?.email) {
    return (
      <AccountPage title={t("doneTitle")}>
        <Announcement tone="success">{t("done", { email: readableEmail(change.to) })}</Announcement>
        <SignalKeys />
      </AccountPage>
    );
  }
  if (!change || !account || !canBeConfirmed(ctx, account, change)) {
    return (
      <Page title={t("deadTitle")} lede={t("dead")}>
        <a className="button" href={EMAIL_PATH}>
          {t("again")}
        </a>
      </Page>
    );
  }
  return (
    <AccountPage
      title={t("title")}
      lede={t("lede", { from: readableEmail(change.from), to: readableEmail(change.to) })}
    >
      <Form action={confirmEmailAction} values={{ token }}>
        <Submit>{t("submit")}</Submit>
      </Form>
    </AccountPage>
  );
}
