import { dateFormat } from "#lib/i18n/format-moment";
import { MESSAGES } from "#lib/i18n/translator";
import type { Notice } from "#lib/model/notice";
import { EXAMPLE, exampleOfEach, type Template } from "./template.ts";

// Staff cause these notices, so the mail leaves out the browser and the place, which are the staff member's own.
const BY_STAFF: Notice["kind"][] = [
  "unlocked",
  "pass-issued",
  "move-asked",
  "mfa-reset",
  "sessions-ended",
  "role-changed",
  "account-suspended",
  "account-restored",
];

interface NoticeFacts {
  notice: Notice;
  at: number;
  browser: string;
  place?: string;
}

function exampleNotice(kind: string): Notice {
  const reasons = kind.startsWith("risk-") && { reasons: ["impossible-travel"] };
  return { kind, factorType: "TOTP", role: "editor", left: 2, ...reasons } as Notice;
}

/** Tells the owner of something that happened to their account. */
export const noticeMail: Template<NoticeFacts> = {
  examples: () =>
    exampleOfEach(MESSAGES.en.delivery.notices, (kind) => ({
      notice: exampleNotice(kind),
      at: Date.UTC(2030, 2, 14, 8, 30),
      browser: EXAMPLE.browser,
      place: EXAMPLE.place,
    })),
  write({ config, locale, t }, { notice, at, browser, place }) {
    const values = {
      paper: config.PAPER_NAME,
      factor: "factorType" in notice ? t(`site.methods.${notice.factorType}`) : "",
      role: "role" in notice ? t(`site.roles.${notice.role}`) : "",
      left: "left" in notice ? notice.left : 0,
    };
    const when = dateFormat(locale, { dateStyle: "long", timeStyle: "long", timeZone: config.TIME_ZONE });
    const origin = BY_STAFF.includes(notice.kind) ? [] : [browser, place];
    // The owner of a suspended account can neither review it nor change its password.
    const isShutOut = notice.kind === "account-suspended";
    return {
      subject: t(`delivery.notices.${notice.kind}.subject`, values),
      opening: [
        t(`delivery.notices.${notice.kind}.body`, values),
        ...("reasons" in notice ? notice.reasons.map((reason) => t(`site.risks.${reason}`)) : []),
        [when.format(at), ...origin].filter(Boolean).join(" — "),
      ],
      link: isShutOut ? undefined : { label: t("delivery.review"), path: "/account/security" },
      closing: [t(isShutOut ? "delivery.whomToAsk" : "delivery.notYou", { contact: config.SUPPORT_CONTACT })],
    };
  },
};
