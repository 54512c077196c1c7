import { withQuery } from "#lib/model/paths";

export const SUBSCRIBERS_PATH = "/newsroom/subscribers";

export const ACCOUNTS_PATH = "/admin/accounts";

export const accountPath = (id: string) => `${ACCOUNTS_PATH}/${id}`;

/** The step-up for an export leads back to the list, which starts the download. */
export function exportDetour(q: string | undefined) {
  const list = withQuery(SUBSCRIBERS_PATH, { q: q || undefined });
  return { returnTo: withQuery(list, { download: "1" }), cancelTo: list };
}
