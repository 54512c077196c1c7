import { getTranslations } from "next-intl/server";

/** What deleting an account removes. The list completes the page's lede, so nothing may come between them. */
export async function WhatGoes() {
  const t = await getTranslations("account.delete");
  return (
    <>
      <ul className="ruled">
        {(["identity", "waysIn", "history"] as const).map((part) => (
          <li key={part}>{t(`goes.${part}`)}</li>
        ))}
      </ul>
      <p className="small">{t("stays")}</p>
    </>
  );
}
