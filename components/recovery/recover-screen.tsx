import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { duration } from "#lib/i18n/translator";
import type { Context } from "#lib/model/context";
import { isRecoveryOn, startedRecovery } from "#lib/model/recovery";
import { askedForHere, isAsker } from "#lib/recovery/recovery-links";
import type { FormAction } from "#lib/web/form-state";
import { Page, Section } from "@/components/ui/page";
import { RecoveryPasswordForm } from "./password-form";

interface Props {
  ctx: Context;
  action: FormAction;
  email?: string;
}

export async function RecoverScreen({ ctx, action, email }: Props) {
  const { config } = ctx;
  const [t, asked] = await Promise.all([getTranslations(), askedForHere(ctx)]);
  const values = { contact: config.SUPPORT_CONTACT, wait: duration(t, config.MFA_RECOVERY_WAIT_SECONDS) };
  const title = t("recovery.title");
  if (!isRecoveryOn(config)) return <Page title={title} lede={t("recovery.refusals.off", values)} />;

  const own = asked && isAsker(ctx, asked.account) ? startedRecovery(ctx, asked.account) : null;
  if (asked && own && own.readyAt <= ctx.now()) {
    return (
      <Page title={t("recovery.waiting.over")} lede={t("recovery.waiting.overLede")}>
        <RecoveryPasswordForm action={action} email={readableEmail(asked.account.email)} />
      </Page>
    );
  }
  return (
    <Page title={title} lede={t("recovery.lede", values)}>
      <RecoveryPasswordForm action={action} email={email} />
      <Section title={t("recovery.how")}>
        <ol className="stack tight">
          {(["1", "2", "3"] as const).map((step) => (
            <li key={step}>{t(`recovery.steps.${step}`, values)}</li>
          ))}
        </ol>
        <p className="small">{t("recovery.whomToAsk", values)}</p>
      </Section>
    </Page>
  );
}
