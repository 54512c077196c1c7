import { getTranslations } from "next-intl/server";
import { openUnlockToken } from "#lib/sign-in/code/allowance";
import { unlockedRequest } from "#lib/sign-in/code/request";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { emailTag } from "@/components/sign-in/code-screen";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { unlockAction } from "../actions";

export const generateMetadata = titled((t) => t("signInCode.unlock.title"));

/** Opened from the mail that says an e-mail address's codes are paused. */
export default async function UnlockCodesPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [t, { token }] = await Promise.all([getTranslations(), readQuery(searchParams)]);
  const unlock = openUnlockToken(ctx, token);
  if (!unlock) {
    return (
      <Page title={t("links.dead.title")} lede={t("signInCode.unlock.deadLede")}>
        <a className="button" href="/sign-in">
          {t("signIn.title")}
        </a>
      </Page>
    );
  }
  const { email } = await unlockedRequest(ctx, unlock);
  return (
    <Page title={t("signInCode.unlock.title")} lede={t.rich("signInCode.unlock.lede", emailTag(email))}>
      <Form action={unlockAction} values={{ token }}>
        <Submit>{t("signInCode.send")}</Submit>
      </Form>
    </Page>
  );
}
