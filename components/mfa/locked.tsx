import { getTranslations } from "next-intl/server";
import { Countdown } from "@/components/ui/countdown";
import { Notice } from "@/components/ui/notice";
import type { MethodProps } from "./endpoints";

export async function Locked({ endpoints, step }: Omit<MethodProps, "offer">) {
  const { lockedSeconds, endsWhileLocked } = step;
  const t = await getTranslations();
  return (
    <>
      {/* Only the countdown says how long. A figure here would stand still while it runs. */}
      <Notice tone="error">{t("verify.locked.why")}</Notice>
      <p className="stack tight">
        <span className="small">{t("verify.locked.timeLeft")}</span>
        <Countdown className="figure" seconds={lockedSeconds} text="{time}" refresh />
      </p>
      <p>
        {t(`verify.locked.${endsWhileLocked ? "signInAgain" : "advice"}`, {
          contact: endpoints.config.SUPPORT_CONTACT,
        })}
      </p>
      <noscript>
        <meta httpEquiv="refresh" content={String(lockedSeconds)} />
      </noscript>
    </>
  );
}
