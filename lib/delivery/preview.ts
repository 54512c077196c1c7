import type { Locale } from "#lib/i18n/locales";
import type { Services } from "#lib/model/context";
import { MAILS, PUSHES, TEXTS } from "./compose.ts";
import { inGsmAlphabet } from "./gsm.ts";
import { layOutMail } from "./mail-layout.ts";
import { writerFor, type Template, type Writer } from "./templates/template.ts";

export interface Preview {
  /** The channel, the template and its example: "mail.notice.lockout". It is the same in every language. */
  id: string;
  subject?: string;
  text: string;
  html?: string;
}

/** Every mail, text message and push notification that the site can send, written from made-up facts. */
export function previewMessages({ config, theme }: Pick<Services, "config" | "theme">, locale: Locale) {
  const writer = writerFor(config, locale);
  return {
    mail: writeExamples(writer, "mail", MAILS, (letter) => layOutMail(theme, writer, "", letter)),
    sms: writeExamples(writer, "sms", TEXTS, (text) => ({ text: inGsmAlphabet(text) })),
    push: writeExamples(writer, "push", PUSHES, ({ title, body }) => ({ subject: title, text: body })),
  };
}

function writeExamples<Words>(
  writer: Writer,
  channel: string,
  templates: Record<string, Template<unknown, Words>>,
  show: (words: Words) => Omit<Preview, "id">,
): Preview[] {
  return Object.entries(templates).flatMap(([name, template]) =>
    Object.entries(template.examples(writer.config)).map(([example, facts]) => ({
      id: `${channel}.${name}.${example}`,
      ...show(template.write(writer, facts)),
    })),
  );
}
