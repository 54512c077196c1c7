import { getFormatter, getTranslations } from "next-intl/server";
import type { Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import { methodsAfterReset } from "#lib/recovery/reset-password";
import { Notice } from "@/components/ui/notice";

/** Says what signing in will take afterwards, while the old password still works. */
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
      {isAtRisk && <p>{t("passwordReset.choose.wayOut", { contact })}</p>}
    </Notice>
  );
}
