import type { HostedPaper } from "#lib/model/hosted-paper";
import type { readMigrations } from "#lib/platform/database/migrate";
import { findPublished, headlinesOf } from "./read.ts";

const slugIn = (path: string) => /^\/articles\/([^/?#]+)/.exec(path)?.[1];

export const SAMPLE_PAPER: HostedPaper = {
  isArticlePath: (path) => slugIn(path) !== undefined,
  articleAt: (reader, path) => findPublished(reader, slugIn(path) ?? ""),
  headlinesOf,
};

const MIGRATION_WITH_SAMPLES = "20261221000100_articles";

/**
 * The migration that makes the table of articles also publishes nine invented ones, and a released migration
 * cannot be edited. This deletes them in the same transaction. A database that is past it keeps its articles.
 */
export function withoutSampleArticles(migrations: ReturnType<typeof readMigrations>) {
  return migrations.map((each) =>
    each.name === MIGRATION_WITH_SAMPLES ? { ...each, sql: `${each.sql}\nDELETE FROM articles;` } : each,
  );
}
