import { getTranslations } from "next-intl/server";
import { accountPath } from "#lib/admin/paths";
import { recoveriesUnderWay } from "#lib/admin/recoveries";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { startedRecovery, whenceOf } from "#lib/model/recovery";
import type { FormAction } from "#lib/web/form-state";
import { RecoveryFacts } from "@/components/recovery/recovery-facts";
import { Announcement } from "@/components/ui/announcement";
import { EmailAddress } from "@/components/ui/email-address";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Moment } from "@/components/ui/moment";
import { Section } from "@/components/ui/page";
import { Listing } from "./listing";

export async function RecoveryList({ ctx }: { ctx: Context }) {
  const [t, rows] = await Promise.all([getTranslations(), recoveriesUnderWay(ctx)]);
  if (rows.length === 0) return null;
  const title = t("recovery.admin.title");
  return (
    <Section title={title}>
      <Listing
        label={title}
        page={{ rows }}
        path="/admin"
        empty=""
        columns={[
          [
            t("admin.columns.account"),
            ({ id, email }) => (
              <a href={accountPath(id)}>
                <EmailAddress email={email} />
              </a>
            ),
          ],
          [t("recovery.facts.from"), ({ recovery }) => whenceOf(t, recovery)],
          [t("recovery.facts.ready"), ({ recovery }) => <Moment at={recovery.readyAt} />],
        ]}
      />
    </Section>
  );
}

interface PanelProps {
  ctx: Context;
  account: Account;
  /** Only an admin can stop a recovery. */
  stop?: FormAction;
  /** The `done` of the page's URL, which names what was just done. */
  done?: string;
}

export async function RecoveryPanel({ ctx, account, stop, done }: PanelProps) {
  const recovery = startedRecovery(ctx, account);
  const t = await getTranslations("recovery");
  if (!recovery) {
    if (done === "recovery-stopped") return <Announcement tone="success">{t("admin.done")}</Announcement>;
    return done === "recovery-over" && <Announcement tone="error">{t("admin.over")}</Announcement>;
  }
  return (
    <Section title={t("admin.one")}>
      <RecoveryFacts recovery={recovery} />
      {stop && (
        <GuardedForm id={`stop-recovery:${account.id}`} action={stop} values={{ account: account.id }}>
          <p className="small">{t("admin.about")}</p>
          <Submit className="button secondary">{t("cancel.submit")}</Submit>
        </GuardedForm>
      )}
    </Section>
  );
}
