import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { safePath, signInPath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { LinkForm } from "@/components/links/link-form";
import { Aside } from "@/components/ui/aside";
import { Page } from "@/components/ui/page";
import { signUpAction } from "./actions";

export const generateMetadata = titled((t) => t("signUp.start.title"));

export default async function SignUpPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  if ((await requestVisit())?.session.state === "full") redirect(returnTo);

  const t = await getTranslations();
  return (
    <Page width="narrow" title={t("signUp.start.title")} lede={t("signUp.start.lede")}>
      <LinkForm ctx={ctx} action={signUpAction} returnTo={returnTo} />
      <Aside question={t("signUp.start.haveAccount")} href={signInPath(returnTo)}>
        {t("signIn.title")}
      </Aside>
    </Page>
  );
}
