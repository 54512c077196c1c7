import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { lacksRecoveryCodes } from "#lib/model/holdings";
import { safePath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { firstCodesAction } from "./actions";

export const generateMetadata = titled((t) => t("signIn.firstCodes.title"));

/** Follows an imported reader's first sign-in: their factor came along, but no backup codes did. */
export default async function FirstCodesPage({ searchParams }: { searchParams: SearchParams }) {
  const { visit } = await guard("own-security");
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  if (!lacksRecoveryCodes(visit)) redirect(returnTo);

  const t = await getTranslations("signIn.firstCodes");
  return (
    <Page kicker={t("kicker")} title={t("title")} lede={t("lede")}>
      <Form action={firstCodesAction} values={{ returnTo }}>
        <Submit>{t("get")}</Submit>
      </Form>
      <a className="button secondary" href={returnTo}>
        {t("later")}
      </a>
      <p className="small">{t("anyTime")}</p>
    </Page>
  );
}
