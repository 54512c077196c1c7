const BEFORE_ANY_ID = "00000000-0000-0000-0000-000000000000";

/**
 * Walks a table of any size, one page in memory at a time. `read` must give the first `size` rows whose id is
 * above `after`, in the order of their ids.
 */
export async function* pagesById<Row extends { id: string }>(
  size: number,
  read: (after: string) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  let after: string | undefined = BEFORE_ANY_ID;
  while (after) {
    const page: Row[] = await read(after);
    yield page;
    after = page[size - 1]?.id;
  }
}
