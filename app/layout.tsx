import type { Metadata } from "next";
import type { ReactNode } from "react";
import { directionOf } from "#lib/i18n/locales";
import { messagesFor } from "#lib/i18n/translator";
import { randomToken } from "#lib/platform/keys";
import { requestContext, requestVisit } from "#lib/web/request";
import { Colophon, Masthead } from "@/components/paper/masthead";
import { RecoveryNotice } from "@/components/recovery/recovery-notice";
import { FormKeys } from "@/components/ui/form-key";
import "@/components/ui/styles/index.css";
import { UiTextsProvider } from "@/components/ui/ui-texts";
import { signOutAction, switchLanguageAction } from "./actions";

export const dynamic = "force-dynamic";

export async function generateMetadata(): Promise<Metadata> {
  const { PAPER_NAME } = (await requestContext()).config;
  return { title: { default: PAPER_NAME, template: `%s — ${PAPER_NAME}` } };
}

export default async function RootLayout({ children }: { children: ReactNode }) {
  const ctx = await requestContext();
  // Only the links depend on it, and the error page needs this layout most when the database is down.
  const visit = await requestVisit().catch(() => null);
  const { locale } = ctx.visitor;
  return (
    <html lang={locale} dir={directionOf(locale)}>
      <body>
        <UiTextsProvider texts={messagesFor(locale).site.ui}>
          <FormKeys seed={randomToken()}>
            <Masthead ctx={ctx} visit={visit} signOut={signOutAction} switchLanguage={switchLanguageAction} />
            <main id="main" className="frame" tabIndex={-1}>
              <RecoveryNotice ctx={ctx} visit={visit} />
              {children}
            </main>
            <Colophon ctx={ctx} />
          </FormKeys>
        </UiTextsProvider>
      </body>
    </html>
  );
}
