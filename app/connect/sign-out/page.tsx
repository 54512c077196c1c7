import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { DEFAULT_DESTINATION, signInPath } from "#lib/model/paths";
import { signOutRequest } from "#lib/provider/sign-out";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { signOutForSiteAction } from "./actions";

export const generateMetadata = titled((t) => t("provider.signOut.title"));

/**
 * A connected site sends readers here with a link. Opening a link must change nothing, so this page asks for a
 * press.
 */
export default async function SignOutPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const { client, to, state } = await readQuery(searchParams);
  const { name, goTo } = await signOutRequest(ctx, { client, to, state });
  if (!(await requestVisit())) redirect(goTo ?? signInPath(undefined, "signed-out"));

  const t = await getTranslations("provider.signOut");
  return (
    <Page kicker={name} title={t("title")} lede={t("lede", { paper: ctx.config.PAPER_NAME })}>
      <Form action={signOutForSiteAction} values={{ client, to, state }}>
        <Submit>{t("submit")}</Submit>
      </Form>
      <p>
        <a href={ctx.config.PAPER_URL ?? DEFAULT_DESTINATION}>{t("stay")}</a>
      </p>
    </Page>
  );
}
