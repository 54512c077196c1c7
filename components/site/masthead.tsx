import { getTranslations } from "next-intl/server";
import { hasPaired } from "#lib/enrolment/approver";
import { dateFormat } from "#lib/i18n/format-moment";
import { languageLabel, offeredLocales } from "#lib/i18n/locales";
import { recentSuccess } from "#lib/mfa/pipeline/gate";
import type { Context } from "#lib/model/context";
import { DEFAULT_DESTINATION, homeUrl, leadingTo, safePath, signInPath } from "#lib/model/paths";
import { hasRole, isStaff, usesConsole } from "#lib/model/roles";
import type { Visit } from "#lib/model/session";
import { askingSite } from "#lib/provider/way-back";
import { openVerification } from "#lib/session/verifications";
import type { FormAction } from "#lib/web/form-state";
import { requestedDestination, requestPath } from "#lib/web/request";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Logo } from "./logo";
import styles from "./masthead.module.css";

interface Props {
  ctx: Context;
  visit: Visit | null;
  signOut: FormAction;
  switchLanguage: FormAction;
}

/** Where signing in from this page should lead: the article being read, or where the reader was already going. */
async function wayBackFor(ctx: Context, visit: Visit | null): Promise<string> {
  const path = await requestPath();
  if (ctx.paper.isArticlePath(path)) return safePath(path);
  const asked = await requestedDestination();
  if (asked !== DEFAULT_DESTINATION || !visit) return asked;
  // On the success page the verification is already closed, so the destination comes from its result.
  const success = path.startsWith("/verify-mfa") ? recentSuccess(visit.session, ctx.now()) : undefined;
  return openVerification(ctx, visit.session)?.returnTo ?? success?.redirectTo ?? asked;
}

export async function Masthead({ ctx, visit, signOut, switchLanguage }: Props) {
  const [t, approver, signIn] = await Promise.all([
    getTranslations("site"),
    getTranslations("approver"),
    getTranslations("signIn"),
  ]);
  const { config, visitor } = ctx;
  const today = dateFormat(visitor.locale, { dateStyle: "full", timeZone: config.TIME_ZONE });
  const role = visit?.session.state === "full" ? visit.account.role : null;
  const wayBack = await wayBackFor(ctx, visit);
  // The masthead is also drawn while the database is down.
  const site = config.PAPER_URL ? await askingSite(ctx, wayBack).catch(() => null) : null;
  const home = site?.homeUrl ?? homeUrl(config);
  // In the sample paper an account is a subscription. A real paper sells subscriptions on its own site.
  const signUp = config.PAPER_URL ? signIn("signUp") : t("nav.signUp");
  const otherLanguages = offeredLocales().filter((locale) => locale !== visitor.locale);
  return (
    <header className={`${styles.masthead} frame no-print`}>
      <a href="#main" className={styles.skip}>
        {t("skip")}
      </a>
      <div className={styles.strip}>
        <p>{today.format(ctx.now())}</p>
        {otherLanguages.map((locale) => (
          <Form key={locale} action={switchLanguage} values={{ locale }}>
            <Submit className="link-button" lang={locale}>
              {languageLabel(locale)}
            </Submit>
          </Form>
        ))}
      </div>
      <p className={styles.name}>
        <a href={home}>
          <Logo ctx={ctx} />
        </a>
      </p>
      <nav className={styles.links} aria-label={t("nav.label")}>
        <a href={home} className={role && isStaff(role) ? styles.wideOnly : undefined}>
          {t("nav.front")}
        </a>
        {hasPaired(ctx) && <a href="/approve">{approver("title")}</a>}
        {role ? (
          <>
            {hasRole(role, "editor") && !config.PAPER_URL && <a href="/newsroom">{t("nav.newsroom")}</a>}
            {usesConsole(role) && <a href="/admin">{t("nav.admin")}</a>}
            {/* A reader who is going to another site gets no link that would make us forget that destination. */}
            {!site && <a href={DEFAULT_DESTINATION}>{t("nav.dashboard")}</a>}
            <a href={leadingTo("/account/security", site ? wayBack : DEFAULT_DESTINATION)}>
              {t("nav.security")}
            </a>
            <Form action={signOut} values={site ? { returnTo: wayBack } : undefined}>
              <Submit className="link-button">{t("nav.signOut")}</Submit>
            </Form>
          </>
        ) : (
          <>
            {config.SIGN_UP && <a href={leadingTo("/sign-up", wayBack)}>{signUp}</a>}
            <a href={signInPath(wayBack)}>{t("nav.signIn")}</a>
          </>
        )}
      </nav>
    </header>
  );
}
