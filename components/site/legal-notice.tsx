import { getFormatter, getTranslations } from "next-intl/server";
import { legalPages } from "#lib/model/legal-pages";
import { requestContext } from "#lib/web/request";

/** Names the paper's terms, privacy notice and imprint. It belongs on every form that creates an account. */
export async function LegalNotice() {
  const pages = legalPages((await requestContext()).config);
  if (pages.length === 0) return null;
  const [t, format] = await Promise.all([getTranslations("site.legal"), getFormatter()]);
  // A new tab keeps what the reader has typed here.
  const links = pages.map(({ name, url }) => (
    <a key={name} href={url} target="_blank">
      {t(name)}
    </a>
  ));
  return <p className="small">{t.rich("atSignUp", { links: () => format.list(links) })}</p>;
}
