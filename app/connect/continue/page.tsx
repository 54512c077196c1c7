import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { readableEmail } from "#lib/accounts/email-address";
import { safePath } from "#lib/model/paths";
import { askingSite } from "#lib/provider/way-back";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { OtherAccount } from "@/components/provider/other-account";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { continueAction, otherAccountAction } from "../actions";

export const generateMetadata = titled((t) => t("provider.continue.submit"));

/** Asks for one press before an app gets tokens, or when a site wants the reader to choose an account. */
export default async function ContinuePage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  const [site, visit] = await Promise.all([askingSite(ctx, returnTo), requestVisit()]);
  if (!site || visit?.session.state !== "full") redirect(returnTo);

  const t = await getTranslations("provider.continue");
  const values = { account: visit.account.id, returnTo };
  const email = readableEmail(visit.account.email);
  return (
    <Page title={t("title", { name: site.name })} lede={t("lede", { email })}>
      {site.isApp && <p>{t("app")}</p>}
      <Form action={continueAction} values={values}>
        <Submit>{t("submit")}</Submit>
      </Form>
      <OtherAccount action={otherAccountAction} values={values} />
      <p>
        <a href={site.declineTo}>{t("decline")}</a>
      </p>
    </Page>
  );
}
