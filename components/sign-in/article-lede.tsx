import { getTranslations } from "next-intl/server";
import type { ArticleSummary } from "#lib/model/hosted-paper";
import styles from "./article-lede.module.css";

/** Tells someone who is signing in which article waits for them. */
export async function ArticleLede({ article }: { article: ArticleSummary }) {
  const t = await getTranslations("signIn");
  return (
    <>
      <cite className={styles.headline} lang={article.language}>
        {article.headline}
      </cite>{" "}
      {t(article.subscribersOnly ? "ledeArticle" : "ledeFreeArticle")}
    </>
  );
}
