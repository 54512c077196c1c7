import type { Locale } from "#lib/i18n/locales";
import type { Database } from "#lib/platform/database/client";

export interface ArticleSummary {
  headline: string;
  language: Locale;
  subscribersOnly: boolean;
}

export interface Reader {
  db: Database;
  visitor: { locale: Locale };
}

/** All that the rest of Presspass may ask of the sample paper. Nothing else imports the paper's code. */
export interface HostedPaper {
  isArticlePath(path: string): boolean;
  /** The published article at this path, if there is one. */
  articleAt(reader: Reader, path: string): Promise<ArticleSummary | null>;
  /** By article id, whatever the article's status. */
  headlinesOf(reader: Reader, ids: unknown[]): Promise<Map<string, string>>;
}

/** With PAPER_URL set, the paper is another site. */
export const NO_HOSTED_PAPER: HostedPaper = {
  isArticlePath: () => false,
  articleAt: async () => null,
  headlinesOf: async () => new Map(),
};
