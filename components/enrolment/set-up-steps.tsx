import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { maskEmail, readableEmail } from "#lib/accounts/email-address";
import { openSecret } from "#lib/accounts/factors";
import { setUpScope, type CodeNotes } from "#lib/enrolment/code-set-up";
import { MAX_NAME_LENGTH, type AddableType } from "#lib/enrolment/limits";
import { pairingOf } from "#lib/enrolment/pairing";
import { pendingOf } from "#lib/enrolment/pending";
import { describeAcceptedNumbers } from "#lib/enrolment/phone-number";
import { VERIFIERS } from "#lib/mfa/factors/registry";
import { totpUri } from "#lib/mfa/factors/totp";
import type { Context } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import { withQuery } from "#lib/model/paths";
import type { Visit } from "#lib/model/session";
import type { Fields, FormAction } from "#lib/web/form-state";
import { CodeField } from "@/components/mfa/answer-form";
import { KeyCeremony } from "@/components/mfa/key-ceremony";
import { CodeLife } from "@/components/mfa/sent-code-step";
import { CopyButton } from "@/components/ui/copy-button";
import { Countdown } from "@/components/ui/countdown";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Notice } from "@/components/ui/notice";
import { QrCode } from "@/components/ui/qr-code";
import { PairingWatcher } from "./pairing-watcher";
import styles from "./enrolment.module.css";

interface Props {
  ctx: Context;
  visit: Visit;
  /** Posted with every form. */
  values: Fields & { type: AddableType };
  actions: Record<"begin" | "beginKey" | "send" | "confirm", FormAction>;
}

export const SET_UP_STEPS: Record<AddableType, (props: Props) => Promise<ReactNode>> = {
  WEBAUTHN: KeySetUp,
  TOTP: AuthenticatorSetUp,
  PUSH: PhoneSetUp,
  SMS: SentCodeSetUp,
  EMAIL: SentCodeSetUp,
};

async function AuthenticatorSetUp(props: Props) {
  const { ctx, visit, values, actions } = props;
  const t = await getTranslations("enrolment.setUp");
  const pending = pendingOf(ctx, visit, visit.session.id, "TOTP");
  if (!pending) return <StartAgain {...props} />;
  const secret = openSecret(ctx.keys, pending);
  const uri = totpUri(ctx.config.PAPER_NAME, readableEmail(visit.account.email), secret);
  return (
    <>
      <p>{t("totp.scan")}</p>
      <QrCode text={uri} label={t("totp.qr")} />
      <div className="stack tight">
        <p className="small">{t.rich("totp.orType", { link: (text) => <a href={uri}>{text}</a> })}</p>
        <code className={styles.key} data-testid="totp-key">
          {secret.replace(/(.{4})(?!$)/g, "$1 ")}
        </code>
        <div className="row">
          <CopyButton
            text={secret}
            texts={{ copy: t("totp.copy"), copied: t("totp.copied"), notCopied: t("totp.notCopied") }}
          />
        </div>
      </div>
      <GuardedForm id="confirm:TOTP" action={actions.confirm} values={values}>
        <CodeField label={t("totp.code")} autoFocus={false} />
        <Field name="name" label={t("name")} hint={t("totp.nameHint")} autoComplete="off" />
        <Submit>{t("confirm")}</Submit>
      </GuardedForm>
    </>
  );
}

async function KeySetUp({ values, actions }: Props) {
  const t = await getTranslations();
  const texts = {
    start: t("enrolment.setUp.key.start"),
    closed: t("enrolment.setUp.key.closed"),
    alreadyAdded: t("enrolment.problems.key-taken"),
    unsupported: t("verify.key.unsupported"),
  };
  return (
    <Form action={actions.confirm} values={values}>
      <p>{t("enrolment.setUp.key.intro")}</p>
      <Field
        name="name"
        label={t("enrolment.setUp.name")}
        hint={t("enrolment.setUp.key.nameHint")}
        // If the server refused the name after the ceremony, the key would keep a useless credential.
        maxLength={MAX_NAME_LENGTH}
        autoComplete="off"
      />
      <KeyCeremony kind="create" begin={actions.beginKey} texts={texts} />
    </Form>
  );
}

async function PhoneSetUp(props: Props) {
  const { ctx, visit, values, actions } = props;
  const [t, approver] = await Promise.all([
    getTranslations("enrolment.setUp.phone"),
    getTranslations("approver.code"),
  ]);
  const pairing = pairingOf(ctx, visit);
  if (!pairing) return <StartAgain {...props} />;
  const { APP_URL } = ctx.config;
  const url = pairing.state === "open" && APP_URL + withQuery("/approve/pair", { token: pairing.token });
  return (
    <GuardedForm id="confirm:PUSH" action={actions.confirm} values={values}>
      {url ? (
        <>
          <p>{t("scan")}</p>
          <QrCode text={url} label={t("qr")} />
          <p className="small">{approver("orType", { address: `${new URL(APP_URL).host}/approve` })}</p>
          <code className={styles.key} data-testid="pairing-code">
            {pairing.token}
          </code>
          <Countdown
            className="small"
            seconds={pairing.expiresInSeconds}
            text={t("expires", { time: "{time}" })}
          />
          <p className="small">
            <a href={url} target="_blank">
              {t("link")}
            </a>
          </p>
        </>
      ) : (
        <p>{t("claimed")}</p>
      )}
      <PairingWatcher label={t("done")} />
    </GuardedForm>
  );
}

async function SentCodeSetUp({ ctx, visit, values, actions }: Props) {
  const t = await getTranslations();
  const { type } = values;
  const pending = pendingOf<CodeNotes>(ctx, visit, visit.session.id, type);
  const prompt = pending && VERIFIERS[type].describe?.(setUpScope(ctx, visit, pending));
  const sent = prompt?.sent ? prompt : null;
  const life = <CodeLife seconds={sent?.expiresInSeconds ?? 0} refresh />;
  const number = pending?.secret ? openSecret(ctx.keys, pending) : undefined;
  const confirmForm = (field: ReactNode) => (
    <GuardedForm id={`confirm:${type}`} action={actions.confirm} values={values}>
      {field}
      <Submit>{t("enrolment.setUp.confirm")}</Submit>
    </GuardedForm>
  );
  return (
    <>
      {!sent && (
        <Notice>{t(type === "SMS" ? "enrolment.setUp.smsWeaker" : "enrolment.setUp.emailWeaker")}</Notice>
      )}
      {type === "SMS" && activeOfType(visit, type).length > 0 && (
        <Notice>{t("recovery.replace.replacesNumber")}</Notice>
      )}
      {sent &&
        confirmForm(<CodeField label={t("verify.sent.label", { to: sent.sentTo ?? "" })} countdown={life} />)}
      <GuardedForm
        id={`send:${type}`}
        action={actions.send}
        values={{ ...values, again: sent ? "1" : undefined }}
      >
        {type === "SMS" && (
          <Field
            name="phone"
            type="tel"
            label={t("enrolment.setUp.number")}
            hint={t("enrolment.setUp.numberHint", describeAcceptedNumbers(ctx.config, ctx.visitor.locale))}
            defaultValue={number}
            autoComplete="tel"
            required
          />
        )}
        {type === "EMAIL" && !sent && <p>{t("verify.sent.intro", { to: maskEmail(visit.account.email) })}</p>}
        <Submit className={sent ? "button secondary" : "button"}>
          {t(sent ? "verify.sent.resend" : "verify.sent.send")}
        </Submit>
      </GuardedForm>
      {prompt?.mayArrive && confirmForm(<CodeField label={t("verify.sent.ifItArrives")} autoFocus={false} />)}
    </>
  );
}

/** Shown when no set-up is open: the page was opened from a bookmark, or the set-up ran out of time. */
async function StartAgain({ values, actions }: Props) {
  const t = await getTranslations("enrolment.setUp");
  return (
    <GuardedForm id={`add:${values.type}`} action={actions.begin} values={values}>
      <p>{t("noneOpen")}</p>
      <Submit>{t("newQr")}</Submit>
    </GuardedForm>
  );
}
