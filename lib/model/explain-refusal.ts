import { duration, type Translator } from "#lib/i18n/translator";
import type { Refusal } from "./outcomes.ts";
import type { PasskeyRefusal } from "./passkey-refusal.ts";

/** The sentence for a refusal. The forms and the JSON API say the same. */
export function explainRefusal(t: Translator, refusal: Refusal | PasskeyRefusal): string {
  if ("retryAfterSeconds" in refusal) {
    const cause =
      (["busy", "justSent", "codesPaused"] as const).find((each) => refusal[each]) ?? refusal.outcome;
    return t(`outcomes.${cause}`, { wait: duration(t, refusal.retryAfterSeconds) });
  }
  if ("ambiguous" in refusal) return t("outcomes.ambiguousStepUp");
  if ("passkey" in refusal) return t(`passkeys.refused.${refusal.passkey}`);
  if (refusal.outcome === "ACCOUNT_SUSPENDED")
    return t("account.suspended.refusal", { contact: refusal.contact });
  if (refusal.outcome === "NO_ACCOUNT" && refusal.contact)
    return t("signUp.closed.lede", { contact: refusal.contact });
  if (refusal.outcome === "DELIVERY_FAILED" && refusal.undeliverable)
    return t(`outcomes.undeliverable.${refusal.undeliverable}`);
  if (refusal.outcome === "INVALID_FORMAT") return t(`outcomes.INVALID_FORMAT.${refusal.expected}`);
  return t(`outcomes.${refusal.outcome}`);
}
