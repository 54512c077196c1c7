import { getTranslations } from "next-intl/server";
import { SIGN_IN_REASONS } from "#lib/model/paths";
import { RISK_REASONS } from "#lib/model/risk";
import { Notice } from "@/components/ui/notice";

/** Says why the reader was sent back to sign in. The query only chooses among our own texts, and is never shown. */
export async function SignInReason({ query }: { query: { reason?: string; risks?: string } }) {
  const reason = SIGN_IN_REASONS.find((each) => each === query.reason);
  if (!reason) return null;
  const t = await getTranslations("site");
  const risks = RISK_REASONS.filter(
    (risk) => risk !== "new-device" && query.risks?.split(",").includes(risk),
  );
  return (
    <Notice tone={reason === "signed-out" ? "success" : "error"}>
      <p>{t(`signInReasons.${reason}`)}</p>
      {risks.map((risk) => (
        <p key={risk}>{t(`risks.${risk}`)}</p>
      ))}
    </Notice>
  );
}
