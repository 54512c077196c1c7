import { getTranslations } from "next-intl/server";
import { signInPath } from "#lib/model/paths";
import type { Config } from "#lib/platform/config";
import { Aside } from "@/components/ui/aside";
import { Page } from "@/components/ui/page";

export async function SignUpClosed({ config, returnTo }: { config: Config; returnTo?: string }) {
  const t = await getTranslations();
  const lede = t("signUp.closed.lede", { contact: config.SUPPORT_CONTACT });
  return (
    <Page title={t("signUp.closed.title")} lede={lede}>
      <Aside question={t("signUp.start.haveAccount")} href={signInPath(returnTo)}>
        {t("signIn.title")}
      </Aside>
    </Page>
  );
}
