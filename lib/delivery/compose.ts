// Everything that Presspass sends is written by a template in these tables, and /test/messages previews them all.
import type { Locale } from "#lib/i18n/locales";
import type { Services } from "#lib/model/context";
import type { Mail, Push } from "#lib/model/senders";
import { layOutMail } from "./mail-layout.ts";
import { emailChangeMail, farewellMail } from "./templates/account.ts";
import { codeMail, codeText, promptPush } from "./templates/codes.ts";
import { linkMail } from "./templates/links.ts";
import { noticeMail } from "./templates/notices.ts";
import { passPush, passText } from "./templates/pass.ts";
import { recoveryMail, recoveryPush, recoveryText } from "./templates/recovery.ts";
import { signInCodeMail } from "./templates/sign-in-code.ts";
import { writerFor, type Template } from "./templates/template.ts";
import { testMail, testText } from "./templates/test-message.ts";
import { welcomeMail } from "./templates/welcome.ts";

export const MAILS = {
  code: codeMail,
  signInCode: signInCodeMail,
  link: linkMail,
  notice: noticeMail,
  emailChange: emailChangeMail,
  recovery: recoveryMail,
  welcome: welcomeMail,
  farewell: farewellMail,
  test: testMail,
};

export const TEXTS = { code: codeText, recovery: recoveryText, pass: passText, test: testText };

export const PUSHES = { prompt: promptPush, recovery: recoveryPush, pass: passPush };

type FactsOf<Each> = Each extends Template<infer Facts, unknown> ? Facts : never;

export function composeMail<Name extends keyof typeof MAILS>(
  { config, theme }: Pick<Services, "config" | "theme">,
  recipient: { email: string; locale: Locale },
  name: Name,
  facts: FactsOf<(typeof MAILS)[Name]>,
): Mail {
  const template: Template<unknown> = MAILS[name];
  const writer = writerFor(config, recipient.locale);
  return { ...layOutMail(theme, writer, recipient.email, template.write(writer, facts)), kind: name };
}

export function composeText<Name extends keyof typeof TEXTS>(
  { config }: Pick<Services, "config">,
  locale: Locale,
  name: Name,
  facts: FactsOf<(typeof TEXTS)[Name]>,
): string {
  const template: Template<unknown, string> = TEXTS[name];
  return template.write(writerFor(config, locale), facts);
}

export function composePush<Name extends keyof typeof PUSHES>(
  { config }: Pick<Services, "config">,
  locale: Locale,
  name: Name,
  facts: FactsOf<(typeof PUSHES)[Name]>,
): Push["payload"] {
  const template: Template<unknown, Push["payload"]> = PUSHES[name];
  return template.write(writerFor(config, locale), facts);
}
