import { duration, MESSAGES } from "#lib/i18n/translator";
import { EXAMPLE, exampleOfEach, type MailKind, type Template } from "./template.ts";

const { farewell, ...EMAIL_CHANGE_TEXTS } = MESSAGES.en.account.mail;

interface EmailChangeFacts {
  kind: MailKind<typeof EMAIL_CHANGE_TEXTS>;
  maskedEmail: string;
  /** Where the mail's link leads, if its kind has one. */
  path: string;
  validSeconds: number;
}

/** The mails about a change of e-mail address. */
export const emailChangeMail: Template<EmailChangeFacts> = {
  examples: (config) =>
    exampleOfEach(EMAIL_CHANGE_TEXTS, (kind) => ({
      kind,
      maskedEmail: "m•••@example.com",
      path: `/account/email/${kind}?${EXAMPLE.token}`,
      validSeconds: kind === "undo" ? config.EMAIL_UNDO_SECONDS : config.SIGN_UP_LINK_SECONDS,
    })),
  write({ config, t }, { kind, maskedEmail, path, validSeconds }) {
    const values = {
      paper: config.PAPER_NAME,
      contact: config.SUPPORT_CONTACT,
      email: maskedEmail,
      life: duration(t, validSeconds),
    };
    return {
      subject: t(`account.mail.${kind}.subject`, values),
      opening: [t(`account.mail.${kind}.body`, values)],
      link:
        kind === "taken" || kind === "moved" ? undefined : { label: t(`account.mail.${kind}.link`), path },
      closing: [t(`account.mail.${kind}.closing`, values)],
    };
  },
};

/** The last mail to an account that has been deleted. */
export const farewellMail: Template<null> = {
  examples: () => exampleOfEach({ farewell }, () => null),
  write({ config, t }) {
    const values = { paper: config.PAPER_NAME, contact: config.SUPPORT_CONTACT };
    return {
      subject: t("account.mail.farewell.subject", values),
      opening: [t("account.mail.farewell.body", values)],
      closing: [t("account.mail.farewell.notYou", values)],
    };
  },
};
