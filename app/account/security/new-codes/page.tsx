import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { recoveryCodesLeft } from "#lib/mfa/factors/recovery-code";
import { activeOfType, hasMfa } from "#lib/model/holdings";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Confirmation } from "@/components/enrolment/confirmation";
import { replaceCodesAction } from "../actions";
import { SECURITY_PATH } from "../paths";

export const generateMetadata = titled((t) => t("enrolment.backupCodes.replace"));

export default async function NewCodesPage() {
  const { visit } = await guard("own-security");
  if (!hasMfa(visit)) redirect(SECURITY_PATH);
  const t = await getTranslations("recovery.confirm.codes");
  return (
    <Confirmation
      title={t("title")}
      consequence={t("consequence", { count: recoveryCodesLeft(activeOfType(visit, "RECOVERY_CODE")) })}
      submit={t("submit")}
      id="replace-codes"
      action={replaceCodesAction}
    />
  );
}
