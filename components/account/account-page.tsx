import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { Page } from "@/components/ui/page";

interface Props {
  title: string;
  kicker?: string;
  lede?: ReactNode;
  children?: ReactNode;
}

/** The frame of a page that the security page links to. It ends with a link back. */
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
