import { duration, MESSAGES } from "#lib/i18n/translator";
import type { Recovery } from "#lib/model/account";
import { RECOVER_PATH, whenceOf, type RecoveryNews } from "#lib/model/recovery";
import type { Push } from "#lib/model/senders";
import type { Config } from "#lib/platform/config";
import { EXAMPLE, exampleOfEach, type Template, type Writer } from "./template.ts";

export interface RecoveryFacts {
  /** Null once the recovery is over. */
  askedFrom: Pick<Recovery, "browser" | "place"> | null;
  waitSeconds: number;
  validSeconds: number;
  startPath: string;
  cancelPath: string;
}

const example = (config: Config): RecoveryFacts => ({
  askedFrom: { browser: EXAMPLE.browser, place: EXAMPLE.place },
  waitSeconds: config.MFA_RECOVERY_WAIT_SECONDS,
  validSeconds: config.RESET_LINK_SECONDS,
  startPath: `${RECOVER_PATH}/start?${EXAMPLE.token}`,
  cancelPath: `${RECOVER_PATH}/cancel?${EXAMPLE.token}`,
});

const valuesFor = ({ config, t }: Writer, facts: RecoveryFacts) => ({
  paper: config.PAPER_NAME,
  contact: config.SUPPORT_CONTACT,
  whence: facts.askedFrom ? whenceOf(t, facts.askedFrom) : "",
  wait: duration(t, facts.waitSeconds),
  life: duration(t, facts.validSeconds),
  cancel: config.APP_URL + facts.cancelPath,
});

export const recoveryMail: Template<RecoveryFacts & { news: RecoveryNews["news"] | "askedCopy" }> = {
  examples: (config) => exampleOfEach(MESSAGES.en.recovery.news, (news) => ({ ...example(config), news })),
  write(writer, { news, ...facts }) {
    const path = {
      asked: facts.startPath,
      askedCopy: "/account/security",
      waiting: facts.cancelPath,
      ready: facts.startPath,
      stopped: "/account/security",
      done: "/account/security",
    }[news];
    const text = (part: "subject" | "body" | "link" | "closing") =>
      writer.t(`recovery.news.${news}.${part}`, valuesFor(writer, facts));
    return {
      subject: text("subject"),
      opening: [text("body")],
      link: { label: text("link"), path },
      closing: [text("closing")],
    };
  },
};

export const recoveryText: Template<RecoveryFacts, string> = {
  examples: (config) => ({ waiting: example(config) }),
  write: (writer, facts) => writer.t("recovery.news.sms", valuesFor(writer, facts)),
};

export const recoveryPush: Template<RecoveryFacts, Push["payload"]> = {
  examples: (config) => ({ waiting: example(config) }),
  write: (writer, facts) => ({
    title: writer.t("recovery.news.push.title", valuesFor(writer, facts)),
    body: writer.t("recovery.news.push.body"),
  }),
};
