import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { readableEmail } from "#lib/accounts/email-address";
import type { Config } from "#lib/platform/config";
import { Page } from "@/components/ui/page";

interface Props {
  config: Config;
  /** The site or article that the reader asked for. */
  name: string;
  /** Shown because a subscriber may simply be signed in to the wrong account. */
  email: string;
  /** Other ways onward. */
  children?: ReactNode;
}

/** For a signed-in reader who lacks the entitlement that something requires. */
export async function NeedsSubscription({ config, name, email, children }: Props) {
  const t = await getTranslations("account.subscription");
  return (
    <Page kicker={name} title={t("title")} lede={t("lede", { email: readableEmail(email) })}>
      {config.SUBSCRIBE_URL && (
        <a className="button" href={config.SUBSCRIBE_URL}>
          {t("subscribe")}
        </a>
      )}
      <p>{t(config.SUBSCRIBE_URL ? "help" : "ask", { contact: config.SUPPORT_CONTACT })}</p>
      {children}
    </Page>
  );
}
