import { getTranslations } from "next-intl/server";
import { isRecoveryOn, RECOVER_PATH } from "#lib/model/recovery";
import type { VerificationEndpoints } from "@/components/mfa/endpoints";

/** A link to `/recover`, unless the operator has switched recovery off. */
export async function RecoveryOffer({ config, leadTo }: Pick<VerificationEndpoints, "config" | "leadTo">) {
  if (!isRecoveryOn(config)) return null;
  const t = await getTranslations("recovery");
  return (
    <a className="button secondary" href={leadTo(RECOVER_PATH)}>
      {t("title")}
    </a>
  );
}
