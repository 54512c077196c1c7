import type { Template } from "./template.ts";

/** For a reader whom the accounts API has created, and who has no password yet. */
export const welcomeMail: Template<{ byCode: boolean }> = {
  examples: () => ({ "by-code": { byCode: true }, "by-password": { byCode: false } }),
  write({ config, t }, { byCode }) {
    const values = {
      paper: config.PAPER_NAME,
      contact: config.SUPPORT_CONTACT,
      button: t("signInCode.send"),
    };
    const way = byCode ? "byCode" : "byPassword";
    return {
      subject: t("account.welcome.subject", values),
      opening: [t("account.welcome.body", values), t(`account.welcome.${way}.how`, values)],
      link: { label: t(`account.welcome.${way}.link`), path: byCode ? "/sign-in" : "/forgot-password" },
      closing: [t("account.welcome.notYou", values)],
    };
  },
};
