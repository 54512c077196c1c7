import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { DEFAULT_DESTINATION, safePath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";
import { consentAction } from "./actions";

const TERMS = ["personal", "recorded", "identity"] as const;

export const generateMetadata = titled((t) => t("admin.consent.title"));

export default async function ConsentPage({ searchParams }: { searchParams: SearchParams }) {
  const { visit } = await guard("admin-consent");
  const returnTo = safePath((await readQuery(searchParams)).returnTo, "/admin");
  if (visit.session.consentAt) redirect(returnTo);

  const t = await getTranslations("admin");
  return (
    <Page kicker={t("kicker")} title={t("consent.title")} lede={t("consent.lede")}>
      <ul className="ruled">
        {TERMS.map((term) => (
          <li key={term}>{t(`consent.${term}`)}</li>
        ))}
      </ul>
      <GuardedForm id="admin-consent" action={consentAction} values={{ returnTo }}>
        <Submit>{t("consent.accept")}</Submit>
      </GuardedForm>
      <p>
        <a href={DEFAULT_DESTINATION}>{t("consent.decline")}</a>
      </p>
    </Page>
  );
}
