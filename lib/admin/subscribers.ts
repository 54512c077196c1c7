import { changeAccount } from "#lib/accounts/change";
import { languageName } from "#lib/i18n/locales";
import { translator } from "#lib/i18n/translator";
import type { Context } from "#lib/model/context";
import { BYTE_ORDER_MARK, csvLine } from "./csv.ts";
import { findFromEmail, type FoundAccount, type Search } from "./search.ts";

const BATCH = 1000;
const COLUMNS = ["email", "joined", "language", "methods"] as const;

export const subscriberSearch = (text?: string): Search => ({ text, roles: ["reader"] });

/** Audited before the first byte leaves. Rows are read only as fast as they are downloaded. */
export async function exportSubscribers(ctx: Context, editorId: string, text = ""): Promise<Response> {
  await changeAccount(ctx, editorId, ({ audit }) =>
    audit({ outcome: "SUBSCRIBERS_EXPORTED", details: { filtered: text.trim() !== "" } }),
  );

  const t = translator(ctx.visitor.locale);
  // Swedish dates are ISO 8601, which a spreadsheet reads alike in every locale.
  const day = new Intl.DateTimeFormat("sv", { dateStyle: "short", timeZone: ctx.config.TIME_ZONE });
  const line = ({ email, createdAt, locale, methods }: FoundAccount) =>
    csvLine([
      email,
      day.format(createdAt),
      languageName(locale),
      methods.map((method) => t(`site.methods.${method}`)).join(" + "),
    ]);

  let from: string | undefined;
  const csv = new ReadableStream<string>({
    start: (stream) =>
      stream.enqueue(BYTE_ORDER_MARK + csvLine(COLUMNS.map((name) => t(`admin.columns.${name}`)))),
    async pull(stream) {
      const walk = { from, backwards: false, limit: BATCH };
      const rows = await findFromEmail(ctx.db, subscriberSearch(text), walk);
      // Not the id, because that account may be deleted or moved before the next batch is read.
      from = rows.at(-1)?.email;
      stream.enqueue(rows.map(line).join(""));
      if (rows.length < BATCH) stream.close();
    },
  });
  return new Response(csv.pipeThrough(new TextEncoderStream()), {
    headers: {
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": `attachment; filename="subscribers-${day.format(ctx.now())}.csv"`,
    },
  });
}
