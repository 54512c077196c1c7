// Lists are paged by the id of a row and never counted, so a large table does not slow them.
const PAGE_SIZE = 25;

/** The id of the row that a page comes after, or before. With neither, it is the first page. */
export interface Cursor {
  after?: string;
  before?: string;
}

/** Up to `limit` rows beyond the row `from`, nearest first. */
export interface Walk {
  from?: string;
  backwards: boolean;
  limit: number;
}

export interface Paged<Row> {
  rows: Row[];
  previous?: Cursor;
  next?: Cursor;
}

/** Reads one page. The last page costs the same as the first, and new rows do not shift the pages. */
export async function turnPage<Row extends { id: string }>(
  { after, before }: Cursor,
  read: (walk: Walk) => Promise<Row[]>,
): Promise<Paged<Row>> {
  const from = before || after || undefined;
  const backwards = Boolean(before);
  const found = await read({ from, backwards, limit: PAGE_SIZE + 1 });
  const hasMore = found.length > PAGE_SIZE;
  // Show the first page on reaching the start again, or on passing the end of a list that has shrunk.
  if (from && (backwards ? !hasMore : found.length === 0)) return turnPage({}, read);

  const rows = found.slice(0, PAGE_SIZE);
  if (backwards) rows.reverse();
  return {
    rows,
    previous: from ? { before: rows.at(0)?.id } : undefined,
    next: hasMore ? { after: rows.at(-1)?.id } : undefined,
  };
}
