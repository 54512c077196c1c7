import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Page } from "@/components/ui/page";

interface Props {
  title: string;
  kicker?: string;
  lede?: ReactNode;
  children?: ReactNode;
}

/** A page with one task, which the security page leads to. */
export async function AccountPage({ children, ...heading }: Props) {
  const t = await getTranslations();
  return (
    <Page kicker={t("account.section.title")} {...heading}>
      {children}
      <p>
        <a href="/account/security">{t("securityPage.back")}</a>
      </p>
    </Page>
  );
}
