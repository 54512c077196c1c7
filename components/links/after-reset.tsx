import { getFormatter, getTranslations } from "next-intl/server";
import { hasWorkingPassword } from "#lib/accounts/voided-password";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import { RECOVER_PATH } from "#lib/model/recovery";
import { recoveryObstacle } from "#lib/recovery/obstacle";
import { methodsAfterReset } from "#lib/recovery/reset-password";
import { Notice } from "@/components/ui/notice";

/** Says which second factor signing in will need after a reset, while the reader can still keep the old password. */
export async function AfterReset({ ctx, profile }: { ctx: Context; profile: Profile }) {
  const methods = methodsAfterReset(ctx, profile);
  if (!methods) return null;
  const [t, format] = await Promise.all([getTranslations(), getFormatter()]);
  const contact = ctx.config.SUPPORT_CONTACT;
  const names = format.list(
    methods.map((method) => t(`site.methods.${method}`)),
    { type: "disjunction" },
  );
  const isAtRisk = methods.every((method) => method === "RECOVERY_CODE");
  return (
    <Notice tone={isAtRisk ? "error" : "info"}>
      <p>
        <strong>
          {methods.length > 0
            ? t("passwordReset.choose.needs", { names })
            : t("passwordReset.choose.stranded")}
        </strong>
      </p>
      {activeOfType(profile, "EMAIL").length > 0 && <p>{t("passwordReset.choose.noEmailCodes")}</p>}
      {hasWorkingPassword(profile.account) && !recoveryObstacle(ctx, profile) && (
        <p>
          {t.rich("passwordReset.choose.recoverInstead", {
            link: (text) => <a href={RECOVER_PATH}>{text}</a>,
          })}
        </p>
      )}
      {isAtRisk && hasWorkingPassword(profile.account) && <p>{t("passwordReset.choose.oldStillWorks")}</p>}
      {isAtRisk && (
        <p>{t("passwordReset.choose.wayOut", { contact, hasCodes: String(methods.length > 0) })}</p>
      )}
    </Notice>
  );
}
