import { getTranslations } from "next-intl/server";
import type { VerifiedStep } from "#lib/mfa/pipeline/current-step";
import type { Method } from "#lib/model/factor-types";
import { withQuery } from "#lib/model/paths";
import { REPLACE_PATH } from "#lib/model/recovery";
import { RecoveryOffer } from "@/components/recovery/recovery-offer";
import { Notice } from "@/components/ui/notice";
import { Page } from "@/components/ui/page";
import { AutoContinue } from "./auto-continue";
import type { VerificationEndpoints } from "./endpoints";

const CONTINUE_AFTER_SECONDS = 2;

interface Props {
  endpoints: VerificationEndpoints;
  step: VerifiedStep;
  /** The method that the visitor said they cannot access. */
  lost?: Method;
}

export async function Verified({ endpoints, step, lost }: Props) {
  const [t, replace] = await Promise.all([getTranslations("verify"), getTranslations("recovery.replace")]);
  const { recoveryCodesLeft: count, usedPass } = step;
  const runningLow = count !== undefined && count <= endpoints.config.MFA_RECOVERY_WARNING;
  const destination = endpoints.leadTo(step.redirectTo);
  const { ticket } = endpoints;
  const mayReplace = ticket && (lost || usedPass || count !== undefined);
  const replacePath = withQuery(REPLACE_PATH, { ticket, replacing: lost, returnTo: step.redirectTo });
  const suggestsReplacing = mayReplace && (runningLow || lost || usedPass);
  const offersChoice = mayReplace || runningLow || lost || usedPass;
  return (
    <Page
      done
      kicker={t("kicker")}
      title={t("verified.title")}
      lede={
        offersChoice ? (
          usedPass ? (
            t("verified.byPass")
          ) : (
            lost && replace(ticket ? "lead" : "notByEmail")
          )
        ) : (
          <AutoContinue to={destination} seconds={CONTINUE_AFTER_SECONDS} text={t("verified.lede")} />
        )
      }
    >
      {count !== undefined && (
        <Notice tone={runningLow ? "error" : "info"}>
          <p>{t("verified.codesLeft", { count })}</p>
          <p>{t("verified.notRemembered")}</p>
          {runningLow && (
            <p>
              <a href={endpoints.leadTo("/account/security#recovery-codes")}>{t("verified.newCodes")}</a>
            </p>
          )}
        </Notice>
      )}
      {mayReplace && (
        <a className={suggestsReplacing ? "button" : "button secondary"} href={endpoints.leadTo(replacePath)}>
          {replace("start")}
        </a>
      )}
      {lost && !ticket && <RecoveryOffer {...endpoints} />}
      <a className={suggestsReplacing ? "button secondary" : "button"} href={destination}>
        {t("verified.continue")}
      </a>
    </Page>
  );
}
