import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import type { Account } from "#lib/model/account";
import type { Config } from "#lib/platform/config";
import type { FormAction } from "#lib/web/form-state";
import { OtherAccount } from "@/components/provider/other-account";
import { Page } from "@/components/ui/page";

interface Props {
  config: Config;
  /** The name of the site or article that the reader asked for. */
  name: string;
  /** The URL of that site's request, or of that article. The reader opens it again after subscribing. */
  returnTo: string;
  /** Named on the page, because a subscriber may simply be signed in to the wrong account. */
  account: Account;
  switchAccount: FormAction;
  /** The link for a reader who does not want to subscribe. */
  decline: { href: string; label: string };
}

/** For a signed-in reader who lacks the entitlement that a site or an article requires. */
export async function NeedsSubscription({ config, name, returnTo, account, switchAccount, decline }: Props) {
  const t = await getTranslations("account.subscription");
  return (
    <Page kicker={name} title={t("title")} lede={t("lede", { email: readableEmail(account.email) })}>
      {config.SUBSCRIBE_URL && (
        <a className="button" href={config.SUBSCRIBE_URL}>
          {t("subscribe")}
        </a>
      )}
      <p>{t(config.SUBSCRIBE_URL ? "help" : "ask", { contact: config.SUPPORT_CONTACT })}</p>
      <p>
        <a href={returnTo}>{t("again")}</a>
      </p>
      <OtherAccount action={switchAccount} values={{ account: account.id, returnTo }} />
      <p>
        <a href={decline.href}>{decline.label}</a>
      </p>
    </Page>
  );
}
