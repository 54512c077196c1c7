import { nearestOffered, type Locale } from "#lib/i18n/locales";
import { translator, type Translator } from "#lib/i18n/translator";
import type { Config } from "#lib/platform/config";

/** The words of a mail. `layOutMail` gives them the paper's look. */
export interface Letter {
  subject: string;
  opening: string[];
  code?: string;
  link?: { label: string; path: string };
  closing: string[];
}

export interface Writer {
  config: Config;
  locale: Locale;
  t: Translator;
}

/** Turns facts into the words of a mail, text message or push notification. It reads and stores nothing. */
export interface Template<Facts, Words = Letter> {
  write(writer: Writer, facts: Facts): Words;
  /** Made-up facts for the preview page, by name: one set for each message that the template can write. */
  examples(config: Config): Record<string, Facts>;
}

export function writerFor(config: Config, wanted: Locale): Writer {
  const locale = nearestOffered(wanted);
  return { config, locale, t: translator(locale) };
}

/** The names in a group of texts that stand for a mail, which are those with a subject. */
export type MailKind<Group> = {
  [Name in keyof Group]: Group[Name] extends { subject: string } ? Name : never;
}[keyof Group];

/** An example for every mail in a group of texts, so that a mail added to the group is previewed too. */
export function exampleOfEach<Group extends object, Facts>(
  group: Group,
  example: (kind: MailKind<Group>) => Facts,
): Record<string, Facts> {
  const mails = Object.entries(group).filter(([, texts]) => Object.hasOwn(texts as object, "subject"));
  return Object.fromEntries(mails.map(([kind]) => [kind, example(kind as MailKind<Group>)]));
}

/** For examples. */
export const EXAMPLE = {
  code: "482913",
  token: "token=example",
  browser: "Firefox · Windows",
  place: "Oslo, NO",
};
