import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { hasMfa } from "#lib/model/holdings";
import { homeUrl } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { SessionFacts } from "@/components/mfa/session-facts";
import { PROTECTION_LINKS } from "@/components/sign-in/welcome-note";
import { Notice } from "@/components/ui/notice";
import { Page, Section } from "@/components/ui/page";

export const generateMetadata = titled((t) => t("dashboard.title"));

export default async function DashboardPage() {
  const { ctx, visit } = await guard("signed-in");
  const t = await getTranslations();
  const { email, role } = visit.account;
  return (
    <Page
      width="medium"
      kicker={t(`site.roles.${role}`)}
      title={t("dashboard.title")}
      lede={t("dashboard.lede", { email: readableEmail(email) })}
    >
      {!hasMfa(visit) && (
        <Notice>
          {visit.account.passwordHash ? (
            <>
              {t("dashboard.invitation")} <a href="/account/security">{t("dashboard.setUp")}</a>
            </>
          ) : (
            t.rich("dashboard.noPassword", PROTECTION_LINKS)
          )}
        </Notice>
      )}
      <Section title={t("dashboard.session")}>
        <SessionFacts session={visit.session} />
      </Section>
      <div className="row">
        <a className="button" href={homeUrl(ctx.config)}>
          {t("dashboard.read")}
        </a>
        <a className="button secondary" href="/account/security">
          {t("dashboard.manage")}
        </a>
      </div>
    </Page>
  );
}
