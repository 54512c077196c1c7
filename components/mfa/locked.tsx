import { getTranslations } from "next-intl/server";
import { explainRefusal } from "#lib/model/explain-refusal";
import { Countdown } from "@/components/ui/countdown";
import { Notice } from "@/components/ui/notice";
import type { MethodProps } from "./endpoints";

export async function Locked({ endpoints, step: { lockedSeconds } }: Omit<MethodProps, "offer">) {
  const t = await getTranslations();
  return (
    <>
      <Notice tone="error">
        {explainRefusal(t, { outcome: "LOCKOUT", retryAfterSeconds: lockedSeconds })}
      </Notice>
      <p className="stack tight">
        <span className="small">{t("verify.locked.timeLeft")}</span>
        <Countdown className="figure" seconds={lockedSeconds} text="{time}" refresh />
      </p>
      <p>{t("verify.locked.advice", { contact: endpoints.config.SUPPORT_CONTACT })}</p>
      <noscript>
        <meta httpEquiv="refresh" content={String(lockedSeconds)} />
      </noscript>
    </>
  );
}
