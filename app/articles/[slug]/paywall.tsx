import { getTranslations } from "next-intl/server";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { homeUrl } from "#lib/model/paths";
import type { Article } from "#lib/paper/article";
import { otherAccountAction } from "@/app/connect/actions";
import { NeedsSubscription } from "@/components/account/needs-subscription";
import { OtherAccount } from "@/components/provider/other-account";

interface Props {
  ctx: Context;
  account: Account;
  article: Pick<Article, "slug" | "headline">;
}

/** Stands in for a subscribers' article. It keeps the article's URL, so loading it again after subscribing works. */
export async function Paywall({ ctx: { config }, account, article }: Props) {
  const t = await getTranslations();
  const returnTo = `/articles/${article.slug}`;
  return (
    <NeedsSubscription config={config} name={article.headline} email={account.email}>
      <p>
        <a href={returnTo}>{t("provider.subscribe.again")}</a>
      </p>
      <OtherAccount action={otherAccountAction} values={{ account: account.id, returnTo }} />
      <p>
        <a href={homeUrl(config)}>{t("account.frontPage")}</a>
      </p>
    </NeedsSubscription>
  );
}
