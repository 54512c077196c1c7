import { duration, MESSAGES } from "#lib/i18n/translator";
import { EXAMPLE, exampleOfEach, type MailKind, type Template } from "./template.ts";

interface LinkFacts {
  kind: MailKind<typeof MESSAGES.en.links.mail>;
  path: string;
  /** Left out if the link only leads to a public page. */
  validSeconds?: number;
}

/** The answer to a request for a sign-up or reset link. */
export const linkMail: Template<LinkFacts> = {
  examples: (config) =>
    exampleOfEach(MESSAGES.en.links.mail, (kind) => {
      const lives: Partial<Record<string, number>> = {
        signUp: config.SIGN_UP_LINK_SECONDS,
        invite: config.SIGN_UP_LINK_SECONDS,
        reset: config.RESET_LINK_SECONDS,
      };
      return { kind, path: `/sign-in?${EXAMPLE.token}`, validSeconds: lives[kind] };
    }),
  write({ config, t }, { kind, path, validSeconds }) {
    const values = { paper: config.PAPER_NAME, contact: config.SUPPORT_CONTACT };
    const life = validSeconds ? [t("links.mail.life", { life: duration(t, validSeconds) })] : [];
    return {
      subject: t(`links.mail.${kind}.subject`, values),
      opening: [t(`links.mail.${kind}.body`, values)],
      link: { label: t(`links.mail.${kind}.link`), path },
      closing: [...life, t(kind === "invite" ? "links.mail.invite.notYou" : "links.mail.notYou", values)],
    };
  },
};
