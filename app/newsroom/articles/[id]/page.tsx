import { getTranslations } from "next-intl/server";
import { notFound } from "next/navigation";
import { isArticleId } from "#lib/paper/article";
import { findArticle } from "#lib/paper/read";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { ArticleForm, SavedVersion } from "@/components/paper/article-form";
import { Page } from "@/components/ui/page";
import { saveArticleAction } from "../../actions";

export const generateMetadata = titled((t) => t("newsroom.editorTitle"));

export default async function EditArticlePage({ params }: { params: Promise<{ id: string }> }) {
  const { ctx } = await guard("view-newsroom");
  const { id } = await params;
  if (!isArticleId(id)) notFound();
  const [t, article] = await Promise.all([getTranslations("newsroom"), findArticle(ctx, id)]);
  return (
    <Page
      width="medium"
      kicker={t("title")}
      title={t(article ? "edit" : "write")}
      lede={t(`ledes.${article?.status ?? "draft"}`)}
    >
      <ArticleForm id={id} article={article} save={saveArticleAction} />
      {article && <SavedVersion article={article} />}
    </Page>
  );
}
