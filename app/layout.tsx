import type { Metadata } from "next";
import type { ReactNode } from "react";
import { directionOf, type Locale } from "#lib/i18n/locales";
import { MESSAGES, translator } from "#lib/i18n/translator";
import { randomToken } from "#lib/platform/keys";
import { requestContext, requestVisit } from "#lib/web/request";
import { RecoveryNotice } from "@/components/recovery/recovery-notice";
import { WelcomeNote } from "@/components/sign-in/welcome-note";
import { Colophon } from "@/components/site/colophon";
import { Masthead } from "@/components/site/masthead";
import { FormKeys } from "@/components/ui/form-key";
import "@/components/ui/styles/index.css";
import { UiTextsProvider, type UiTexts } from "@/components/ui/ui-texts";
import { signOutAction, switchLanguageAction } from "./actions";

export const dynamic = "force-dynamic";

export async function generateMetadata(): Promise<Metadata> {
  const { config, theme } = await requestContext();
  const { PAPER_NAME, PAPER_URL } = config;
  const { tab, phone } = theme.icon;
  return {
    title: { default: PAPER_NAME, template: `%s — ${PAPER_NAME}` },
    icons: { icon: { url: tab.url, type: tab.type }, apple: phone[0].url },
    robots: PAPER_URL && "noindex",
  };
}

function uiTexts(locale: Locale): UiTexts {
  const t = translator(locale);
  const names = Object.keys(MESSAGES.en.site.ui) as (keyof typeof MESSAGES.en.site.ui)[];
  return { ...Object.fromEntries(names.map((name) => [name, t(`site.ui.${name}`)])), locale } as UiTexts;
}

export default async function RootLayout({ children }: { children: ReactNode }) {
  const ctx = await requestContext();
  // A failure is ignored, because the error page needs this layout when the database is down.
  const visit = await requestVisit().catch(() => null);
  const { locale } = ctx.visitor;
  return (
    <html lang={locale} dir={directionOf(locale)}>
      <head>
        <link rel="stylesheet" href={ctx.theme.styleSheet.url} />
      </head>
      <body>
        <UiTextsProvider texts={uiTexts(locale)}>
          <FormKeys seed={randomToken()}>
            <Masthead ctx={ctx} visit={visit} signOut={signOutAction} switchLanguage={switchLanguageAction} />
            <main id="main" className="frame" tabIndex={-1}>
              <RecoveryNotice ctx={ctx} visit={visit} />
              <WelcomeNote ctx={ctx} visit={visit} />
              {children}
            </main>
            <Colophon config={ctx.config} />
          </FormKeys>
        </UiTextsProvider>
      </body>
    </html>
  );
}
