import { z } from "zod";
import type * as Row from "#lib/generated/client";
import type { Locale } from "#lib/i18n/locales";
import { translator, type MESSAGES } from "#lib/i18n/translator";

export const DESKS = [
  "city",
  "investigations",
  "business",
  "science",
  "culture",
  "sport",
  "opinion",
] as const;
type Desk = (typeof DESKS)[number];

export type Sample = keyof typeof MESSAGES.en.samples;

export type ArticleText = {
  language: Locale;
  headline: string;
  standfirst: string;
  /** Plain text. Each line is a paragraph. */
  body: string;
};

interface ArticleShapes {
  desk: Desk;
  status: "draft" | "published" | "withdrawn";
  sample: Sample | null;
}

export type Article = Omit<Row.Article, keyof ArticleShapes | "text"> & ArticleShapes & ArticleText;

export function sampleText(sample: Sample, language: Locale): ArticleText {
  const text = (part: "headline" | "standfirst" | "body") =>
    translator(language)(`samples.${sample}.${part}`);
  return { language, headline: text("headline"), standfirst: text("standfirst"), body: text("body") };
}

/** A sample comes in the reader's language until an editor changes its words. */
export function toArticle({ text, ...row }: Row.Article, locale: Locale): Article {
  return { ...row, ...((text as ArticleText | null) ?? sampleText(row.sample as Sample, locale)) } as Article;
}

export const paragraphsOf = (body: string) => body.split("\n").filter((line) => line.trim());

export const articlePath = ({ slug }: Pick<Article, "slug">) => `/articles/${slug}`;

/** An id that no article has yet opens a blank form. */
export const editPath = ({ id }: Pick<Article, "id">) => `/newsroom/articles/${id}`;

export const isArticleId = (value: unknown): value is string => z.uuid().safeParse(value).success;
