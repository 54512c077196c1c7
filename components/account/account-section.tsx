import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { readableEmail } from "#lib/accounts/email-address";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { linkedProviders, nameOfLink } from "#lib/self-service/linked-providers";
import { EmailAddress } from "@/components/ui/email-address";
import { Item } from "@/components/ui/item";
import { Section } from "@/components/ui/page";

/** What an owner can do with the account as a whole, each on a page of its own. */
export async function AccountSection({ ctx, account }: { ctx: Context; account: Account }) {
  const [t, links] = await Promise.all([getTranslations("account"), linkedProviders(ctx, account)]);
  const row = (page: "name" | "email" | "sso" | "data" | "delete", ...notes: ReactNode[]) => (
    <Item title={<strong>{t(`section.${page}`)}</strong>} notes={notes}>
      <a className="button secondary compact" href={`/account/${page}`}>
        {t(`section.open.${page}`)}
      </a>
    </Item>
  );
  const linked = links.map(nameOfLink).join(", ");
  return (
    <Section id="account" title={t("section.title")}>
      <ul className="ruled">
        {row("name", account.name ? <bdi>{account.name}</bdi> : t("section.nameNone"))}
        {row(
          "email",
          <EmailAddress email={readableEmail(account.email)} />,
          !account.emailVerified && t("section.emailUnverified"),
        )}
        {(linked || ctx.config.ssoProviders.length > 0) && row("sso", linked || t("section.ssoNone"))}
        {row("data", t("section.dataNote"))}
        {row("delete", t("section.deleteNote"))}
      </ul>
    </Section>
  );
}
