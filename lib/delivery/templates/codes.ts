import { duration } from "#lib/i18n/translator";
import type { Push } from "#lib/model/senders";
import type { Config } from "#lib/platform/config";
import { EXAMPLE, type Template } from "./template.ts";

interface SentCode {
  code: string;
  validSeconds: number;
}

const examples = (config: Config) => ({
  code: { code: EXAMPLE.code, validSeconds: config.MFA_CODE_SECONDS },
});

export const codeMail: Template<SentCode> = {
  examples,
  write({ config, t }, { code, validSeconds }) {
    const values = { paper: config.PAPER_NAME, life: duration(t, validSeconds) };
    return {
      subject: t("delivery.code.subject", values),
      opening: [t("delivery.code.opening", values)],
      code,
      closing: [t("delivery.code.life", values), t("delivery.code.notYou")],
    };
  },
};

export const codeText: Template<SentCode, string> = {
  examples,
  write({ config, t }, { code, validSeconds }) {
    const text = t("delivery.sms", { code, paper: config.PAPER_NAME, life: duration(t, validSeconds) });
    // The last line lets a phone offer the code for autofill, on this site alone.
    return `${text}\n\n@${config.hostname} #${code}`;
  },
};

export const promptPush: Template<null, Push["payload"]> = {
  examples: () => ({ prompt: null }),
  write: ({ config, t }) => ({
    title: t("delivery.push.title", { paper: config.PAPER_NAME }),
    body: t("delivery.push.body"),
  }),
};
