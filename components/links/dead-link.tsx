import { getTranslations } from "next-intl/server";
import { duration } from "#lib/i18n/translator";
import { LINKS, linkSeconds, type Purpose } from "#lib/links/links";
import type { Config } from "#lib/platform/config";
import { Aside } from "@/components/ui/aside";
import { Page } from "@/components/ui/page";

export async function DeadLink({ config, purpose }: { config: Config; purpose: Purpose }) {
  const t = await getTranslations();
  const life = duration(t, linkSeconds(config, purpose));
  return (
    <Page width="narrow" title={t("links.dead.title")} lede={t("links.dead.lede", { life })}>
      <a className="button" href={LINKS[purpose].askAt}>
        {t("links.dead.again")}
      </a>
      <Aside question={t("links.dead.used")} href="/sign-in">
        {t("signIn.title")}
      </Aside>
    </Page>
  );
}
