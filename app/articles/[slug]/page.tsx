import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import { notFound } from "next/navigation";
import { cache } from "react";
import { homeUrl } from "#lib/model/paths";
import { mayReadPaidArticles } from "#lib/paper/access";
import { findPublished, latestTeasers } from "#lib/paper/read";
import { guard } from "#lib/web/guard";
import { requestContext } from "#lib/web/request";
import { otherAccountAction } from "@/app/connect/actions";
import { NeedsSubscription } from "@/components/account/needs-subscription";
import { ArticleView } from "@/components/paper/article-view";
import { Shelf } from "@/components/paper/front-page";

const MORE_STORIES = 4;

interface Props {
  params: Promise<{ slug: string }>;
}

const published = cache(
  async (slug: string) => (await findPublished(await requestContext(), slug)) ?? notFound(),
);

/** The metadata is public, so it holds only what the front page shows to everyone. */
export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const { headline, standfirst } = await published((await params).slug);
  return { title: headline, description: standfirst };
}

export default async function ArticlePage({ params }: Props) {
  const { ctx } = await guard("public");
  const article = await published((await params).slug);
  const t = await getTranslations();
  if (article.subscribersOnly) {
    const { account } = (await guard("signed-in")).visit;
    if (!mayReadPaidArticles(ctx.config, account)) {
      // Shown at the article's own URL, so that loading it again after subscribing opens the article.
      return (
        <NeedsSubscription
          config={ctx.config}
          name={article.headline}
          returnTo={`/articles/${article.slug}`}
          account={account}
          switchAccount={otherAccountAction}
          decline={{ href: homeUrl(ctx.config), label: t("site.frontPage") }}
        />
      );
    }
  }

  const others = (await latestTeasers(ctx, MORE_STORIES + 1)).filter(({ id }) => id !== article.id);
  return (
    <>
      <ArticleView article={article} />
      <Shelf teasers={others.slice(0, MORE_STORIES)} size="brief" title={t("paper.more")} />
    </>
  );
}
