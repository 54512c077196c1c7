import { duration } from "#lib/i18n/translator";
import { UNLOCK_PATH } from "#lib/model/sign-in-code";
import { EXAMPLE, type Template } from "./template.ts";

/** "staff" and "paused" are sent instead of a code, and say why there is none. */
export type SignInCodeFacts = { kind: "code"; code: string } | { kind: "staff" | "paused"; path: string };

interface Asker {
  browser: string;
  place: string | null;
}

const asker = { browser: EXAMPLE.browser, place: EXAMPLE.place };

/** The answer to a request for a sign-in code. A newcomer and a reader get the same words. */
export const signInCodeMail: Template<SignInCodeFacts & Asker> = {
  examples: () => ({
    code: { kind: "code", code: `${EXAMPLE.code}07`, ...asker },
    staff: { kind: "staff", path: "/sign-in", ...asker },
    paused: { kind: "paused", path: `${UNLOCK_PATH}?${EXAMPLE.token}`, ...asker },
  }),
  write({ config, t }, facts) {
    const paper = config.PAPER_NAME;
    const from = [facts.browser || t("site.unknownBrowser"), facts.place].filter(Boolean).join(", ");
    const askedFrom = t("signInCode.mail.askedFrom", { from });
    if (facts.kind !== "code") {
      return {
        subject: t(`signInCode.mail.${facts.kind}.subject`, { paper }),
        opening: [t(`signInCode.mail.${facts.kind}.body`, { paper })],
        link: { label: t(`signInCode.mail.${facts.kind}.link`), path: facts.path },
        closing: [askedFrom, t("signInCode.mail.notYou")],
      };
    }
    const { code } = facts;
    const life = duration(t, config.MFA_CODE_SECONDS);
    // A phone shows the subject in its notification, and offers digits that stand next to the word "code".
    return {
      subject: t("signInCode.mail.code.subject", { paper, code }),
      opening: [t("signInCode.mail.code.body", { paper })],
      code,
      closing: [
        t("signInCode.mail.code.life", { life }),
        askedFrom,
        t("signInCode.mail.code.warning"),
        t("signInCode.mail.notYou"),
      ],
    };
  },
};
