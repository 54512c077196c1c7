import { getTranslations } from "next-intl/server";
import { readDemoAccounts } from "#lib/admin/demo-accounts";
import { TOTP_PERIOD_SECONDS, totpCode, totpSecondsLeft, totpUri } from "#lib/mfa/factors/totp";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { CopyButton } from "@/components/ui/copy-button";
import { Countdown } from "@/components/ui/countdown";
import { EmailAddress } from "@/components/ui/email-address";
import { Notice } from "@/components/ui/notice";
import { Facts, Page, Section } from "@/components/ui/page";
import { QrCode } from "@/components/ui/qr-code";

export const generateMetadata = titled((t) => t("local.accounts.title"));

export default async function DemoAccountsPage() {
  const { ctx } = await guard("local");
  const t = await getTranslations();
  const accounts = readDemoAccounts(ctx.config);
  const now = ctx.now();
  const copyTexts = {
    copy: t("local.accounts.copy"),
    copied: t("local.accounts.copied"),
    notCopied: t("local.accounts.notCopied"),
  };
  return (
    <Page
      width="wide"
      kicker={t("local.kicker")}
      title={t("local.accounts.title")}
      lede={t("local.accounts.lede")}
    >
      {accounts.length === 0 && <Notice>{t("local.accounts.none")}</Notice>}
      <div className="row">
        <a className="button" href="/sign-in" target="_blank">
          {t("local.accounts.signIn")}
        </a>
        <a href="/test/outbox">{t("local.outbox.title")}</a>
        <a href="/test/verify-mfa">{t("local.simulator")}</a>
      </div>
      <div className="columns">
        {accounts.map(({ role, email, password, totpSecret = "", recoveryCodes = [] }) => (
          <Section key={role} title={t(`site.roles.${role}`)}>
            <Facts
              facts={[
                [
                  t("local.accounts.email"),
                  <code key="email">
                    <EmailAddress email={email} />
                  </code>,
                ],
                [
                  t("local.accounts.password"),
                  <span key="password" className="row">
                    <code>{password}</code>
                    <CopyButton text={password} texts={copyTexts} />
                  </span>,
                ],
              ]}
            />
            <p className="stack tight">
              <span className="figure">{totpCode(totpSecret, now)}</span>
              <Countdown
                className="small"
                seconds={totpSecondsLeft(now)}
                period={TOTP_PERIOD_SECONDS}
                format="seconds"
                text={t("verify.totp.expires", { time: "{time}" })}
                refresh
              />
            </p>
            <QrCode
              text={totpUri(ctx.config.PAPER_NAME, email, totpSecret)}
              label={t("local.accounts.qr", { email })}
            />
            <details>
              <summary>{t("local.accounts.more")}</summary>
              <ul className="ruled">
                {[totpSecret, ...recoveryCodes].map((code) => (
                  <li key={code}>
                    <code>{code}</code>
                  </li>
                ))}
              </ul>
            </details>
          </Section>
        ))}
      </div>
    </Page>
  );
}
