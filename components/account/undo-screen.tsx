import { getFormatter, getTranslations } from "next-intl/server";
import type { WaysIn } from "#lib/accounts/email-changes";
import { readableEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { hasWorkingPassword } from "#lib/accounts/voided-password";
import type { Factor, Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { realFactors } from "#lib/model/holdings";
import { signInPath } from "#lib/model/paths";
import { methodsAfterReset } from "#lib/recovery/reset-password";
import { openChange } from "#lib/self-service/email-change/tokens";
import { planUndo, unsettledIdentities } from "#lib/self-service/email-change/ways-in";
import type { FormAction } from "#lib/web/form-state";
import { Aside } from "@/components/ui/aside";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";

interface Props {
  ctx: Context;
  token: string | undefined;
  action: FormAction;
}

/**
 * The page of an undo link: it offers the undo, reports that it is done, or says that the link is dead. The stored
 * state decides which, never the URL.
 */
export async function UndoScreen({ ctx, token, action }: Props) {
  const [t, change] = await Promise.all([getTranslations("account"), openChange(ctx, ctx.db, "undo", token)]);
  const profile = change && (await findProfile(ctx.db, "id", change.accountId));
  if (profile && change.before) {
    const lede = t("undo.lede", { email: readableEmail(change.from) });
    return (
      <Page title={t("undo.title")} lede={lede}>
        <Consequences ctx={ctx} profile={profile} before={change.before} />
        <Form action={action} values={{ token }}>
          <Submit>{t("undo.submit")}</Submit>
        </Form>
      </Page>
    );
  }
  if (profile?.account.email === change?.from && profile && typeof change?.undone === "object") {
    return <Undone ctx={ctx} profile={profile} lostBackupCodes={change.undone.lostBackupCodes} />;
  }
  return (
    <Page title={t("confirm.deadTitle")} lede={t("undo.dead", { contact: ctx.config.SUPPORT_CONTACT })}>
      <Aside question={t("undo.already")} href="/forgot-password">
        {t("undo.newPassword")}
      </Aside>
    </Page>
  );
}

async function kindsOf(factors: Factor[]): Promise<string> {
  const [t, format] = await Promise.all([getTranslations("site.methods"), getFormatter()]);
  return format.list(new Set(factors.map(({ type }) => t(type))));
}

async function Consequences({ ctx, profile, before }: { ctx: Context; profile: Profile; before: WaysIn }) {
  const t = await getTranslations("account.undo");
  const { takenBack, removes, lostCodes } = planUndo(ctx, profile, before);
  const unlinks = (await ctx.db.identity.count(unsettledIdentities(profile.account.id, before))) > 0;
  const values = { names: await kindsOf(takenBack), contact: ctx.config.SUPPORT_CONTACT };
  return (
    <>
      <ul className="ruled">
        <li>{t("effects.sessions")}</li>
        {before.hasPassword && <li>{t("effects.password")}</li>}
        {takenBack.length > 0 && <li>{t(removes ? "effects.removed" : "effects.suspended", values)}</li>}
        {lostCodes && <li>{t("effects.backupCodes")}</li>}
        {unlinks && <li>{t("effects.identities")}</li>}
      </ul>
      {takenBack.length > 0 && !removes && <Notice>{t("knownBrowser", values)}</Notice>}
    </>
  );
}

async function Undone({
  ctx,
  profile,
  lostBackupCodes,
}: {
  ctx: Context;
  profile: Profile;
  lostBackupCodes: boolean;
}) {
  const [t, format] = await Promise.all([getTranslations(), getFormatter()]);
  const { account } = profile;
  const contact = ctx.config.SUPPORT_CONTACT;
  const methods = methodsAfterReset(ctx, profile);
  const names = format.list(methods?.map((method) => t(`site.methods.${method}`)) ?? [], {
    type: "disjunction",
  });
  const suspended = realFactors(profile).filter(({ status }) => status === "suspended");
  const awaitsPassword = account.passwordHash !== null && !hasWorkingPassword(account);
  return (
    <Page key="done" done title={t("account.undo.doneTitle")} lede={t("account.undo.done")}>
      {awaitsPassword && <p>{t("account.undo.passwordMailed")}</p>}
      {suspended.length > 0 && <p>{t("account.undo.suspended", { names: await kindsOf(suspended) })}</p>}
      {lostBackupCodes && <p>{t("account.undo.backupCodesGone")}</p>}
      {methods && (
        <Notice>
          {methods.length > 0
            ? t("account.undo.needs", { names, contact })
            : t("account.undo.shut", { contact })}
        </Notice>
      )}
      {awaitsPassword ? (
        <Aside question={t("account.undo.noMail")} href="/forgot-password">
          {t("account.undo.newPassword")}
        </Aside>
      ) : (
        <a className="button" href={signInPath(undefined)}>
          {t("signIn.title")}
        </a>
      )}
    </Page>
  );
}
