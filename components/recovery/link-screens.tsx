// The screens that the links in a recovery's mails open. Opening a link changes nothing; only the forms do.
import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { duration } from "#lib/i18n/translator";
import type { Context } from "#lib/model/context";
import { RECOVER_PATH, startedRecovery, whenceOf } from "#lib/model/recovery";
import { isAsker, openRecoveryLink, recoveryLink } from "#lib/recovery/recovery-links";
import { isCancelProof } from "#lib/recovery/waiting";
import type { Fields, FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { RecoveryPasswordForm } from "./password-form";
import { RecoveryFacts } from "./recovery-facts";

interface Props {
  ctx: Context;
  query: Fields;
  action: FormAction;
  /** Turns a path of the site into the URL to link to. The simulator has its own. */
  leadTo?(path: string): string;
}

interface StartProps extends Props {
  /** Asks for the password once the wait is over. The simulator has no passwords, and links to its own page. */
  finishAction?: FormAction;
}

/** The first mail and the last one both lead here, so this screen follows the recovery from start to finish. */
export async function StartScreen({ ctx, query, action, finishAction, leadTo = (path) => path }: StartProps) {
  const { token } = query;
  const [t, profile] = await Promise.all([getTranslations(), openRecoveryLink(ctx, "start", token)]);
  if (!profile?.account.recovery) return <DeadLink ctx={ctx} leadTo={leadTo} />;
  const { account } = profile;
  const started = startedRecovery(ctx, account);
  const kicker = t("recovery.kicker");
  const cancelLink = started && (
    <p>
      <a href={leadTo(recoveryLink(ctx, account, "cancel"))}>{t("recovery.cancel.submit")}</a>
    </p>
  );

  if (!isAsker(ctx, account)) {
    const lede = t("recovery.start.otherLede", { whence: whenceOf(t, profile.account.recovery) });
    return (
      <Page kicker={kicker} title={t("recovery.start.otherTitle")} lede={lede}>
        {cancelLink}
      </Page>
    );
  }
  if (!started) {
    const wait = duration(t, ctx.config.MFA_RECOVERY_WAIT_SECONDS);
    return (
      <Page kicker={kicker} title={t("recovery.start.title")} lede={t("recovery.start.lede", { wait })}>
        <Form action={action} values={{ token }}>
          <Submit>{t("recovery.start.submit")}</Submit>
        </Form>
      </Page>
    );
  }
  if (ctx.now() < started.readyAt) {
    return (
      <Page
        kicker={kicker}
        key="waiting"
        title={t("recovery.waiting.title")}
        lede={t("recovery.waiting.lede")}
      >
        <RecoveryFacts recovery={started} />
        {cancelLink}
      </Page>
    );
  }
  return (
    <Page kicker={kicker} key="over" title={t("recovery.waiting.over")} lede={t("recovery.waiting.overLede")}>
      {finishAction ? (
        <RecoveryPasswordForm action={finishAction} email={readableEmail(account.email)} />
      ) : (
        <a className="button" href={leadTo(RECOVER_PATH)}>
          {t("recovery.waiting.finish")}
        </a>
      )}
      {cancelLink}
    </Page>
  );
}

export async function CancelScreen({ ctx, query: { token, done }, action, leadTo = (path) => path }: Props) {
  const [t, profile] = await Promise.all([
    getTranslations("recovery"),
    openRecoveryLink(ctx, "cancel", token),
  ]);
  const started = profile && startedRecovery(ctx, profile.account);
  const kicker = t("kicker");
  if (started) {
    const where = isAsker(ctx, profile.account) ? "own" : "other";
    return (
      <Page kicker={kicker} title={t("cancel.title")} lede={t(`cancel.${where}Lede`)}>
        <RecoveryFacts recovery={started} />
        <Form action={action} values={{ token }}>
          <Submit>{t("cancel.submit")}</Submit>
        </Form>
      </Page>
    );
  }
  if (!isCancelProof(ctx, done)) return <DeadLink ctx={ctx} leadTo={leadTo} />;
  return (
    <Page kicker={kicker} key="done" done title={t("cancel.done")} lede={t("cancel.doneLede")}>
      <a className="button secondary" href={leadTo("/account/security/password")}>
        {t("cancel.newPassword")}
      </a>
    </Page>
  );
}

async function DeadLink({ ctx, leadTo }: Required<Pick<Props, "ctx" | "leadTo">>) {
  const t = await getTranslations("recovery");
  return (
    <Page
      kicker={t("kicker")}
      title={t("dead.title")}
      lede={t("dead.lede", { contact: ctx.config.SUPPORT_CONTACT })}
    >
      <a className="button secondary" href={leadTo(RECOVER_PATH)}>
        {t("dead.again")}
      </a>
    </Page>
  );
}
