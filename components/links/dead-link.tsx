import { getTranslations } from "next-intl/server";
import { duration } from "#lib/i18n/translator";
import { LINKS, linkSeconds, type Purpose } from "#lib/links/links";
import { leadingTo, signInPath } from "#lib/model/paths";
import type { Config } from "#lib/platform/config";
import { requestedDestination } from "#lib/web/request";
import { Aside } from "@/components/ui/aside";
import { Page } from "@/components/ui/page";

export async function DeadLink({ config, purpose }: { config: Config; purpose: Purpose }) {
  const t = await getTranslations();
  const returnTo = await requestedDestination();
  const life = duration(t, linkSeconds(config, purpose));
  return (
    <Page title={t("links.dead.title")} lede={t("links.dead.lede", { life })}>
      <a className="button" href={leadingTo(LINKS[purpose].askAt, returnTo)}>
        {t("links.dead.again")}
      </a>
      <Aside question={t("links.dead.used")} href={signInPath(returnTo)}>
        {t("signIn.title")}
      </Aside>
    </Page>
  );
}
