// Tokens for mailed links that are worked out from what they open. Such a token is stored nowhere, is the same
// in a mail that is sent twice, and stops working as soon as one of its parts changes.
import { z } from "zod";
import { sameSecret, type Keys } from "./keys.ts";

/** `id` finds the row again. `parts` say what the token is for, and must include the id. */
export const deriveToken = (keys: Keys, id: string, ...parts: Parameters<Keys["hash"]>) =>
  `${id}.${keys.hash(...parts)}`;

/** The row that a token names, if the token is the one that this row would give now. It only reads. */
export async function openDerivedToken<Row>(
  token: string | undefined,
  find: (id: string) => Promise<Row | null | undefined>,
  tokenOf: (row: Row) => string,
): Promise<Row | null> {
  const id = z.uuid().safeParse(token?.split(".")[0]).data;
  const row = id ? await find(id) : null;
  return row && sameSecret(token ?? "", tokenOf(row)) ? row : null;
}
