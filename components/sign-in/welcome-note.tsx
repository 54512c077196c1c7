import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { Context } from "#lib/model/context";
import { hasMfa } from "#lib/model/holdings";
import type { Visit } from "#lib/model/session";
import { SECOND } from "#lib/platform/time";
import { requestPath } from "#lib/web/request";
import styles from "./sign-in.module.css";

const SHOWN_FOR_MS = 60 * SECOND;
/** These pages make the same offer themselves, or have a task of their own. */
const NOT_ON = /^\/(dashboard|account|verify-mfa|sign-in|connect)\b/;

/** Fills `<password>` and `<factor>` in a text. */
export const PROTECTION_LINKS = {
  password: (text: ReactNode) => <a href="/account/security/password">{text}</a>,
  factor: (text: ReactNode) => <a href="/account/security">{text}</a>,
};

/** A new reader goes straight to their article. This line above it offers to add a password or a second factor. */
export async function WelcomeNote({ ctx, visit }: { ctx: Context; visit: Visit | null }) {
  if (visit?.session.state !== "full" || visit.account.passwordHash || hasMfa(visit)) return null;
  const isNew = ctx.now() - visit.account.createdAt.getTime() < SHOWN_FOR_MS;
  if (!isNew || NOT_ON.test(await requestPath())) return null;
  const t = await getTranslations("signUp");
  return <p className={`notice success ${styles.welcome}`}>{t.rich("note", PROTECTION_LINKS)}</p>;
}
