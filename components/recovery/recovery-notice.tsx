import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { maskEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { mayHaveLostFactor } from "#lib/enrolment/replace-factor";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { isRecovering, RECOVER_PATH, REPLACE_PATH, startedRecovery } from "#lib/model/recovery";
import type { Visit } from "#lib/model/session";
import { recoveryLink } from "#lib/recovery/recovery-links";
import { requestPath } from "#lib/web/request";
import { Notice } from "@/components/ui/notice";
import styles from "./recovery.module.css";

/** No notice is shown on these pages. They deal with the recovery themselves, or with another account. */
const ELSEWHERE = /^\/(recover|verify-mfa|approve|test|account\/security\/)/;

const linkTo = (href: string) => ({ link: (text: ReactNode) => <a href={href}>{text}</a> });

/** Above every page: a recovery under way, or the offer to replace a lost factor. */
export async function RecoveryNotice({ ctx, visit }: { ctx: Context; visit: Visit | null }) {
  if (visit?.session.state !== "full" || ELSEWHERE.test(await requestPath())) return null;
  const t = await getTranslations("recovery");
  const notice = isRecovering(ctx, visit) ? (
    <Notice>{t.rich("unfinished", linkTo(RECOVER_PATH))}</Notice>
  ) : startedRecovery(ctx, visit.account) ? (
    <UnderWay ctx={ctx} account={visit.account} />
  ) : (
    mayHaveLostFactor(ctx, visit) && <Notice>{t.rich("replace.offer", linkTo(REPLACE_PATH))}</Notice>
  );
  return notice && <div className={`${styles.above} no-print`}>{notice}</div>;
}

async function UnderWay({ ctx, account }: { ctx: Context; account: Account }) {
  const t = await getTranslations("recovery");
  return (
    <Notice>
      {t.rich("underWay", {
        email: maskEmail(account.email),
        ...linkTo(recoveryLink(ctx, account, "cancel")),
      })}
    </Notice>
  );
}

/** The approver page shows the notice too, because the phone may have notifications turned off. */
export async function RecoveriesOnPhone({ ctx, accountIds }: { ctx: Context; accountIds: string[] }) {
  const profiles = await Promise.all(accountIds.map((id) => findProfile(ctx.db, "id", id)));
  return profiles.map(
    (profile) =>
      profile &&
      startedRecovery(ctx, profile.account) && (
        <UnderWay key={profile.account.id} ctx={ctx} account={profile.account} />
      ),
  );
}
