import { getTranslations } from "next-intl/server";
import { turnPage } from "#lib/admin/paging";
import { SUBSCRIBERS_PATH } from "#lib/admin/paths";
import { findAccounts } from "#lib/admin/search";
import { subscriberSearch } from "#lib/admin/subscribers";
import { lacks } from "#lib/mfa/step-up/access";
import { withQuery } from "#lib/model/paths";
import { languageName } from "#lib/i18n/locales";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AccountSearch, sharedColumns } from "@/components/admin/account-search";
import { Listing } from "@/components/admin/listing";
import { AutoContinue } from "@/components/mfa/auto-continue";
import { EmailAddress } from "@/components/ui/email-address";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { askForExportAction } from "./actions";

export const generateMetadata = titled((t) => t("admin.subscribers.title"));

export default async function SubscribersPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("view-subscribers");
  const t = await getTranslations();
  const query = await readQuery(searchParams);
  const q = query.q?.trim() || undefined;
  const page = await turnPage(query, (walk) => findAccounts(ctx.db, subscriberSearch(q), walk));
  const file = withQuery(`${SUBSCRIBERS_PATH}/export`, { q });
  return (
    <Page
      width="wide"
      kicker={t("site.nav.newsroom")}
      title={t("admin.subscribers.title")}
      lede={t("admin.subscribers.lede")}
    >
      {query.download && !lacks(ctx, visit, "export-subscribers") && (
        <Notice tone="success">
          {t.rich("admin.subscribers.downloading", { link: (text) => <a href={file}>{text}</a> })}
          <AutoContinue to={file} seconds={1} />
        </Notice>
      )}
      <AccountSearch path={SUBSCRIBERS_PATH} text={q} />
      {page.rows.length > 0 && (
        <Form action={askForExportAction} values={{ q }} className="row">
          <Submit className="button secondary compact">
            {t(q ? "admin.subscribers.exportFound" : "admin.subscribers.exportAll")}
          </Submit>
          <p className="small">{t("admin.subscribers.exportHint")}</p>
        </Form>
      )}
      <Listing
        label={t("admin.subscribers.title")}
        page={page}
        path={withQuery(SUBSCRIBERS_PATH, { q })}
        empty={t("admin.search.empty")}
        columns={[
          [t("admin.columns.email"), ({ email }) => <EmailAddress email={email} />],
          [t("admin.columns.language"), ({ locale }) => languageName(locale)],
          ...(await sharedColumns()),
        ]}
      />
    </Page>
  );
}
