import type * as Row from "#lib/generated/client";
import type { Context } from "#lib/model/context";
import type { Reader } from "#lib/model/hosted-paper";
import { isArticleId, paragraphsOf, toArticle, type Article } from "./article.ts";

const FRONT_PAGE_STORIES = 33;
const NEWSROOM_PAGE_SIZE = 25;

const PUBLISHED = `
  SELECT id, slug, desk, "subscribersOnly", status, sample, text, version, "publishedAt", "updatedAt"
  FROM articles WHERE status = 'published'`;
const LATEST = `-- prepare: latest-articles ${PUBLISHED} ORDER BY "publishedAt" DESC, id LIMIT $1`;
const BY_SLUG = `-- prepare: article-by-slug ${PUBLISHED} AND slug = $1`;

/** What anyone may see of an article. Only a free one has an `opening`: its first paragraphs. */
export type Teaser = Omit<Article, "body"> & { opening: string[] };

/** Newest first. */
export async function latestTeasers({ db, visitor }: Context, take = FRONT_PAGE_STORIES): Promise<Teaser[]> {
  const rows = await db.$queryRawUnsafe<Row.Article[]>(LATEST, take);
  return rows.map((row) => {
    const { body, ...article } = toArticle(row, visitor.locale);
    return { ...article, opening: article.subscribersOnly ? [] : paragraphsOf(body).slice(0, 2) };
  });
}

export async function findPublished({ db, visitor }: Reader, slug: string): Promise<Article | null> {
  if (!/^[a-z0-9-]+$/.test(slug)) return null;
  const [row] = await db.$queryRawUnsafe<Row.Article[]>(BY_SLUG, slug);
  return row ? toArticle(row, visitor.locale) : null;
}

export async function findArticle({ db, visitor }: Context, id: string): Promise<Article | null> {
  const row = await db.article.findUnique({ where: { id } });
  return row && toArticle(row, visitor.locale);
}

/** By article id, whatever the status. */
export async function headlinesOf({ db, visitor }: Reader, ids: unknown[]): Promise<Map<string, string>> {
  const wanted = ids.filter(isArticleId);
  const rows = wanted.length > 0 ? await db.article.findMany({ where: { id: { in: wanted } } }) : [];
  return new Map(rows.map((row) => [row.id, toArticle(row, visitor.locale).headline]));
}

/** Articles in every status, the last saved first. Pages count from 1. */
export async function listArticles({ db, visitor }: Context, page: number) {
  const rows = await db.article.findMany({
    orderBy: [{ updatedAt: "desc" }, { id: "asc" }],
    skip: (page - 1) * NEWSROOM_PAGE_SIZE,
    take: NEWSROOM_PAGE_SIZE + 1,
  });
  return {
    articles: rows.slice(0, NEWSROOM_PAGE_SIZE).map((row) => toArticle(row, visitor.locale)),
    hasMore: rows.length > NEWSROOM_PAGE_SIZE,
  };
}
