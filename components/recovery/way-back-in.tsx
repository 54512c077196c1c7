import { getTranslations } from "next-intl/server";
import { duration } from "#lib/i18n/translator";
import { recoveryCodesLeft } from "#lib/mfa/factors/recovery-code";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import { recoveryObstacle } from "#lib/recovery/obstacle";

/** Says how this reader would get back in without their phone, and what to do now if they could not. */
export async function WayBackIn({ ctx, profile }: { ctx: Context; profile: Profile }) {
  const obstacle = recoveryObstacle(ctx, profile);
  if (obstacle === "no-factor") return null;
  const t = await getTranslations();
  // Any factor, even a passkey, may be lost together with the phone. So we rely only on backup codes.
  const hasCodes = recoveryCodesLeft(activeOfType(profile, "RECOVERY_CODE")) > 0;
  const needsHelp = obstacle === "off" || obstacle === "staff";
  const otherwise = needsHelp
    ? "ask"
    : profile.account.passwordHash
      ? (obstacle ?? "recover")
      : "no-password";
  const values = {
    hasCodes: String(hasCodes),
    wait: duration(t, ctx.config.MFA_RECOVERY_WAIT_SECONDS),
    contact: ctx.config.SUPPORT_CONTACT,
  };
  return (
    <p data-testid="way-back-in">
      {t("recovery.wayBack.opening", values)} {t(`recovery.wayBack.${otherwise}`, values)}
      {!hasCodes && ` ${t("recovery.wayBack.getCodes")}`}
    </p>
  );
}
