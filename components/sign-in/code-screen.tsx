import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { readableEmail } from "#lib/accounts/email-address";
import type { Context } from "#lib/model/context";
import { leadingTo } from "#lib/model/paths";
import { CODE_DIGITS } from "#lib/model/sign-in-code";
import { secondsUntil } from "#lib/platform/time";
import { liveCodes, secondsUntilResend, type CodeFlow } from "#lib/sign-in/code/flow";
import type { FormAction } from "#lib/web/form-state";
import { CodeField } from "@/components/mfa/answer-form";
import { CodeLife, SendCodeForm } from "@/components/mfa/sent-code-step";
import { LegalNotice } from "@/components/site/legal-notice";
import { Aside } from "@/components/ui/aside";
import { EmailAddress } from "@/components/ui/email-address";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import styles from "./sign-in.module.css";

interface Props {
  ctx: Context;
  flow: CodeFlow;
  actions: Record<"submit" | "resend" | "createAccount", FormAction>;
  /** Turns a path of the site into the URL to link to. The simulator has its own. */
  leadTo?: (path: string) => string;
  /** Shown under the code's form. */
  children?: ReactNode;
}

/** Fills `<email></email>` in a text. */
export const emailTag = (email: string) => ({
  email: () => (
    <strong className={styles.wholeEmail}>
      <EmailAddress email={readableEmail(email)} />
    </strong>
  ),
});

/** It depends only on the stored flow, so Back, reload and a second tab all show the current state. */
export async function CodeScreen({ ctx, flow, actions, leadTo = (path) => path, children }: Props) {
  const t = await getTranslations("signInCode");
  const { config, now } = ctx;
  const { returnTo } = flow;
  const tags = emailTag(flow.email);
  const newest = liveCodes(flow, now()).at(-1);
  const start = leadTo(leadingTo(flow.signUp ? "/sign-up" : "/sign-in", returnTo));
  const wayBack = (
    <p>
      <a href={start}>{t(flow.signUp ? "backToSignUp" : "back")}</a>
    </p>
  );

  if (flow.isProven && newest) {
    const kind = config.SIGN_UP ? "offer" : "closed";
    const lede = t.rich(`${kind}.lede`, { ...tags, contact: config.SUPPORT_CONTACT });
    return (
      <Page key={kind} title={t(`${kind}.title`)} lede={lede}>
        {config.SIGN_UP && (
          <Form action={actions.createAccount} values={{ returnTo }}>
            <Submit>{t("offer.submit")}</Submit>
            <LegalNotice />
          </Form>
        )}
        <Aside question={t("offer.elsewhere")} href={start}>
          {t("offer.useThat")}
        </Aside>
      </Page>
    );
  }

  if (!newest && now() < (flow.pausedUntil ?? 0)) {
    const subject = t("mail.paused.subject", { paper: config.PAPER_NAME });
    return (
      <Page key="paused" title={t("paused.title")} lede={t.rich("paused.lede", tags)}>
        <Notice>{t("paused.how", { subject })}</Notice>
        {wayBack}
      </Page>
    );
  }

  const life = <CodeLife seconds={newest ? secondsUntil(newest.expiresAt, now()) : 0} />;
  return (
    <Page title={t("title")} lede={t.rich(newest?.unsentSeed ? "ledeUnsent" : "lede", tags)}>
      <Form action={actions.submit} values={{ returnTo }}>
        <CodeField label={t("label", { digits: CODE_DIGITS })} countdown={life} />
        <Submit>{t("submit")}</Submit>
      </Form>
      {children}
      <p className="small">{t("noMail")}</p>
      <SendCodeForm
        action={actions.resend}
        values={{ returnTo }}
        isResend
        waitSeconds={secondsUntilResend(ctx, flow)}
      />
      {wayBack}
    </Page>
  );
}
