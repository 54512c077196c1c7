import { randomUUID } from "node:crypto";
import { getTranslations } from "next-intl/server";
import { z } from "zod";
import { hasRole } from "#lib/model/roles";
import { roleNeededFor } from "#lib/model/sensitive-actions";
import { editPath, isArticleId } from "#lib/paper/article";
import { findArticle, listArticles } from "#lib/paper/read";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { ArticleList } from "@/components/paper/article-list";
import { Notice } from "@/components/ui/notice";
import { Page, Section } from "@/components/ui/page";
import { setStatusAction } from "./actions";

export const generateMetadata = titled((t) => t("newsroom.title"));

const pageNumber = z.coerce.number().int().min(1).max(1_000_000).catch(1);

export default async function NewsroomPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("view-newsroom");
  const t = await getTranslations("newsroom");
  const query = await readQuery(searchParams);
  const page = pageNumber.parse(query.page);
  const { articles, hasMore } = await listArticles(ctx, page);
  const changed = isArticleId(query.changed) ? await findArticle(ctx, query.changed) : null;
  return (
    <Page width="medium" title={t("title")} lede={t("lede")}>
      {changed && (
        <Notice tone="success">{t(`changed.${changed.status}`, { headline: changed.headline })}</Notice>
      )}
      <div className="row">
        <a className="button" href={editPath({ id: randomUUID() })}>
          {t("write")}
        </a>
        {hasRole(visit.account.role, roleNeededFor(ctx.config, "view-subscribers")) && (
          <a className="button secondary" href="/newsroom/subscribers">
            {t("subscribers")}
          </a>
        )}
      </div>
      <Section title={t("articles")}>
        <ArticleList articles={articles} setStatus={setStatusAction} />
      </Section>
      {(page > 1 || hasMore) && (
        <nav className="row spread" aria-label={t("pages")}>
          {page > 1 && <a href={`/newsroom?page=${page - 1}`}>{t("newer")}</a>}
          {hasMore && <a href={`/newsroom?page=${page + 1}`}>{t("older")}</a>}
        </nav>
      )}
    </Page>
  );
}
