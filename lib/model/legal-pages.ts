import type { Settings } from "#lib/platform/settings";

/** The paper's legal pages, as far as it has given their URLs. Each `name` has its text under `site.legal`. */
export function legalPages({ TERMS_URL, PRIVACY_URL, IMPRINT_URL }: Settings) {
  const pages = [
    ["terms", TERMS_URL],
    ["privacy", PRIVACY_URL],
    ["imprint", IMPRINT_URL],
  ] as const;
  return pages.flatMap(([name, url]) => (url ? [{ name, url }] : []));
}
