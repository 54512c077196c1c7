import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { readableEmail } from "#lib/accounts/email-address";
import { unsavedRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { owedFactor } from "#lib/model/factor-policy";
import { hasMfa } from "#lib/model/holdings";
import { isRecovering, REPLACE_PATH } from "#lib/model/recovery";
import { askingSite } from "#lib/provider/way-back";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AccountSection } from "@/components/account/account-section";
import { Activity } from "@/components/account/activity";
import { Sessions, TrustedDevices } from "@/components/account/devices";
import { SectionLinks } from "@/components/account/section-links";
import { AddableFactors } from "@/components/enrolment/addable-factors";
import { HeldFactors } from "@/components/enrolment/held-factors";
import { RecoveryCodeStatus } from "@/components/enrolment/recovery-codes";
import { SignalKeys } from "@/components/enrolment/signal-keys";
import { AskingSite } from "@/components/provider/asking-site";
import { Announcement } from "@/components/ui/announcement";
import { Notice } from "@/components/ui/notice";
import { Page, Section } from "@/components/ui/page";
import * as actions from "./actions";
import { beginAction } from "./add/actions";
import { recoveryCodesPath, DONE, onwardPath, PROBLEMS, SECURITY_PATH } from "./paths";

export const generateMetadata = titled((t) => t("securityPage.title"));

export default async function SecurityPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("own-security");
  const [t, enrolment, query] = await Promise.all([
    getTranslations("securityPage"),
    getTranslations("enrolment"),
    readQuery(searchParams),
  ]);
  // A reader who is finishing a recovery cannot pass a step-up, so they add their factor on a separate page.
  if (isRecovering(ctx, visit)) redirect(REPLACE_PATH);
  const { account } = visit;
  const done = DONE.find((each) => each === query.done);
  const problem = PROBLEMS.find((each) => each === query.problem);
  const returnTo = onwardPath(query.returnTo);
  const site = await askingSite(ctx, returnTo);
  const owed = owedFactor(ctx.config, visit);
  const isOn = hasMfa(visit);
  const held = { rename: actions.renameAction, prefer: actions.preferAction };
  const sections = (["password", "sessions", "account", "activity"] as const).map((id) => ({
    id,
    title: t(`jump.${id}`),
  }));

  return (
    <Page
      width="medium"
      kicker={t("kicker")}
      title={t("title")}
      lede={t(isOn ? "on" : "off", { email: readableEmail(account.email) })}
    >
      {done && (
        <Announcement key={account.version} tone="success">
          {t(`done.${done}`)}
        </Announcement>
      )}
      {problem && <Announcement tone="error">{enrolment(`problems.${problem}`)}</Announcement>}
      {(done?.startsWith("removed") || done === "recovered") && (
        <SignalKeys key={`signal:${account.version}`} />
      )}
      {owed && <Notice>{t(`owed.${owed}`)}</Notice>}
      {site && <AskingSite site={site} to="setUp" />}
      {returnTo && !owed && !site && (
        <p>
          <a href={returnTo}>{t(isOn ? "carryOn" : "notNow")}</a>
        </p>
      )}
      {unsavedRecoveryCodes(ctx, visit) && (
        <Notice>
          <a href={recoveryCodesPath(returnTo)}>{enrolment("backupCodes.unsaved")}</a>
        </Notice>
      )}
      {!owed && <SectionLinks label={t("jump.label")} sections={sections} />}
      {isOn && <HeldFactors ctx={ctx} visit={visit} actions={held} />}
      <AddableFactors ctx={ctx} visit={visit} begin={beginAction} returnTo={returnTo} />
      {isOn && <RecoveryCodeStatus ctx={ctx} visit={visit} />}
      {!owed && (
        <Section id="password" title={t("password.section")}>
          <p>{t(account.passwordHash ? "password.about" : "password.none")}</p>
          <a className="button secondary compact" href={`${SECURITY_PATH}/password`}>
            {t(account.passwordHash ? "password.title" : "password.set")}
          </a>
        </Section>
      )}
      <Sessions ctx={ctx} visit={visit} end={actions.endSessionsAction} />
      {isOn && <TrustedDevices ctx={ctx} visit={visit} end={actions.forgetDevicesAction} />}
      {!owed && <AccountSection ctx={ctx} account={account} />}
      <Activity ctx={ctx} accountId={account.id} />
    </Page>
  );
}
