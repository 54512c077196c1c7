import { getTranslations } from "next-intl/server";
import { findEvents } from "#lib/admin/audit-log";
import { diagnose } from "#lib/admin/diagnose";
import { accountPath } from "#lib/admin/paths";
import { hasMfa } from "#lib/model/holdings";
import { withQuery } from "#lib/model/paths";
import { hasRole } from "#lib/model/roles";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { DeliveryList, FactorList, SessionList } from "@/components/admin/account-state";
import { Console } from "@/components/admin/console";
import { EventListing } from "@/components/admin/event-listing";
import { HelpPanel } from "@/components/admin/help-panel";
import { RecoveryPanel } from "@/components/admin/recoveries";
import { Tombstone } from "@/components/admin/tombstone";
import { Field, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Moment } from "@/components/ui/moment";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { restoreAction, stopRecoveryAction } from "./actions";
import { AdminSections } from "./admin-sections";
import { endSessionsAction, liftIpWaitAction, sendResetLinkAction, unlockAction } from "./help-actions";
import { managedAccount, type AccountPageProps } from "./on-account";
import { SubscriptionSection } from "./subscription-section";

const RECENT_EVENTS = 8;

const REMEDY_ACTIONS = {
  restore: restoreAction,
  unlock: unlockAction,
  "lift-ip": liftIpWaitAction,
  "send-link": sendResetLinkAction,
};

export const generateMetadata = titled((t) => t("admin.columns.account"));

export default async function AccountPage({
  params,
  searchParams,
}: AccountPageProps & { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("view-console");
  const asked = (await params).id;
  const profile = await managedAccount({ ctx, visit }, asked);
  if (!profile) return <Tombstone ctx={ctx} id={asked} />;

  const { account } = profile;
  const { id, email, name, role, createdAt } = account;
  const [t, roles, query, diagnosis, events] = await Promise.all([
    getTranslations("admin"),
    getTranslations("site.roles"),
    readQuery(searchParams),
    diagnose(ctx, profile),
    findEvents(ctx.db, { accountId: id }, { backwards: false, limit: RECENT_EVENTS }),
  ]);
  const isAdmin = hasRole(visit.account.role, "admin");
  const isOwn = id === visit.account.id;
  const values = { account: id };
  const logPath = withQuery("/admin/audit", values);

  return (
    <Console part="accounts" title={email}>
      <p className="small">
        {name && (
          <>
            <bdi>{name}</bdi> ·{" "}
          </>
        )}
        {roles(role)} ·{" "}
        {t.rich("account.facts", { when: () => <Moment at={createdAt} />, id: () => <code>{id}</code> })}
      </p>
      {query.done === "reset" && !hasMfa(profile) && <Notice tone="success">{t("reset.done")}</Notice>}
      {isOwn && <Notice>{t("account.own")}</Notice>}
      <HelpPanel profile={profile} diagnosis={diagnosis} actions={REMEDY_ACTIONS} isAdmin={isAdmin} />
      <RecoveryPanel
        ctx={ctx}
        account={account}
        stop={isAdmin ? stopRecoveryAction : undefined}
        done={query.done}
      />
      <div className="columns">
        <Section title={t("columns.methods")}>
          <FactorList profile={profile} />
          <p className="small">
            {t("lock.counts", { failures: account.attempts.failures, lockouts: account.attempts.lockouts })}
          </p>
          {isAdmin && hasMfa(profile) && (
            <a className="button secondary" href={`${accountPath(id)}/reset-mfa`}>
              {t("reset.open")}
            </a>
          )}
        </Section>
        <Section title={t("deliveries.title")}>
          <DeliveryList deliveries={diagnosis.deliveries} />
        </Section>
      </div>
      <div className="columns">
        <Section title={t("sessions.title")}>
          <SessionList ctx={ctx} account={account} />
          <GuardedForm id={`end-sessions:${id}`} action={endSessionsAction} values={values}>
            <Submit className="button secondary">{t("sessions.submit")}</Submit>
          </GuardedForm>
        </Section>
        <Section title={t("ip.title")}>
          <GuardedForm id={`lift-typed-ip:${id}`} action={liftIpWaitAction} values={values}>
            <Field
              name="ip"
              label={t("ip.label")}
              hint={t("ip.hint")}
              autoComplete="off"
              spellCheck={false}
              dir="ltr"
            />
            <Submit className="button secondary">{t("ip.submit")}</Submit>
          </GuardedForm>
        </Section>
      </div>
      <SubscriptionSection account={account} isAdmin={isAdmin} />
      {isAdmin && <AdminSections ctx={ctx} account={account} isOwn={isOwn} />}
      <Section title={t("account.activity")}>
        <EventListing page={{ rows: events }} path={logPath} ofOneAccount />
        <p>
          <a href={logPath}>{t("account.allActivity")}</a>
        </p>
      </Section>
    </Console>
  );
}
