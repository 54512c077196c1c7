import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { changeAccount } from "#lib/accounts/change";
import { canonicalLocale } from "#lib/platform/language-tag";
import type { Context } from "#lib/model/context";
import type { Queryable } from "#lib/platform/database/client";
import { normaliseUnicode } from "#lib/platform/unicode";
import { DESKS, sampleText, toArticle, type Article, type ArticleText } from "./article.ts";

/** In characters. */
export const LIMITS = { headline: 160, standfirst: 300, body: 20_000 } as const;

const MAX_SLUG_WORDS_LENGTH = 60;

const text = (limit: number) =>
  z
    .string()
    .trim()
    .overwrite((typed) => normaliseUnicode(typed, "NFC"))
    .max(limit);
const oneLine = (limit: number) => text(limit).overwrite((line) => line.replace(/\s+/g, " "));

export const draftSchema = z.object({
  /** Chosen before the first save, so that a form sent twice makes one article. */
  id: z.uuid(),
  /** The version that the editor started from; 0 for a new article. */
  version: z.coerce.number().int().min(0),
  headline: oneLine(LIMITS.headline).min(1),
  standfirst: oneLine(LIMITS.standfirst),
  body: text(LIMITS.body).min(1),
  desk: z.enum(DESKS),
  language: z
    .string()
    .max(35)
    .refine((tag) => canonicalLocale(tag) === tag),
  subscribersOnly: z.stringbool().default(false),
  publish: z.stringbool().default(false),
});

export type Draft = z.infer<typeof draftSchema>;

export type SaveResult = { outcome: "saved" } | { outcome: "conflict"; version: number };

/** Refuses to replace a version that the editor has not seen. */
export function saveArticle(ctx: Context, editorId: string, draft: Draft): Promise<SaveResult> {
  const { id, desk, subscribersOnly } = draft;
  return changeAccount(ctx, editorId, async ({ tx, audit }): Promise<SaveResult> => {
    await lockArticle(tx, id);
    const row = await tx.article.findUnique({ where: { id } });
    const current = row && toArticle(row, draft.language);

    if (!current || !isDeepStrictEqual(contentOf(current), contentOf(draft))) {
      if (current && current.version !== draft.version)
        return { outcome: "conflict", version: current.version };
      const data = {
        desk,
        subscribersOnly,
        slug: current?.publishedAt ? current.slug : slugFor(draft),
        // A sample keeps its translations for as long as its words are left alone.
        text: !row?.text && isSampleText(current, draft) ? undefined : textOf(draft),
        version: (current?.version ?? 0) + 1,
        updatedAt: new Date(ctx.now()),
      };
      await tx.article.upsert({ where: { id }, update: data, create: { ...data, id, status: "draft" } });
      audit(articleChanged(id, current ? "edited" : "created"));
    }
    if (draft.publish && (await moveTo(ctx, tx, id, "published"))) audit(articleChanged(id, "published"));
    return { outcome: "saved" };
  });
}

export function setStatus(ctx: Context, editorId: string, id: string, status: Move): Promise<void> {
  return changeAccount(ctx, editorId, async ({ tx, audit }) => {
    await lockArticle(tx, id);
    if (await moveTo(ctx, tx, id, status)) audit(articleChanged(id, status));
  });
}

type Move = Exclude<Article["status"], "draft">;

/** False if there was nothing to do. An article that is put back keeps its date, and so its place. */
async function moveTo(ctx: Context, tx: Queryable, id: string, status: Move): Promise<boolean> {
  const row = await tx.article.findUnique({ where: { id }, select: { status: true, publishedAt: true } });
  if (!row || (row.status === "published") === (status === "published")) return false;
  const publishedAt = row.publishedAt ?? new Date(ctx.now());
  await tx.article.update({ where: { id }, data: { status, publishedAt } });
  return true;
}

/** Not a row lock, since a new article has no row yet. */
const lockArticle = (tx: Queryable, id: string) =>
  tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${id}::uuid::text, 0))`;

const articleChanged = (articleId: string, change: "created" | "edited" | Move) =>
  ({ outcome: "ARTICLE_CHANGED", details: { articleId, change } }) as const;

function textOf({ language, headline, standfirst, body }: ArticleText): ArticleText {
  return { language, headline, standfirst, body };
}

const contentOf = (article: Article | Draft) => [textOf(article), article.desk, article.subscribersOnly];

const isSampleText = (article: Article | null, draft: Draft) =>
  article?.sample && isDeepStrictEqual(sampleText(article.sample, draft.language), textOf(draft));

/** The id's first digits tell two articles with one headline apart. */
export function slugFor({ id, headline }: Pick<Draft, "id" | "headline">): string {
  const plain = normaliseUnicode(headline, "NFKD")
    .toLowerCase()
    .replaceAll("đ", "d")
    .replace(/[\p{M}'’]/gu, "");
  const words = plain.slice(0, MAX_SLUG_WORDS_LENGTH).match(/[a-z0-9]+/g) ?? [];
  return [...words, id.slice(0, 8).toLowerCase()].join("-");
}
