import { getTranslations } from "next-intl/server";
import type { Offer } from "#lib/mfa/pipeline/current-step";
import { METHODS, type Method } from "#lib/model/factor-types";
import { withQuery } from "#lib/model/paths";
import { isRecoveryOn } from "#lib/model/recovery";
import { RecoveryOffer } from "@/components/recovery/recovery-offer";
import { Notice } from "@/components/ui/notice";
import type { MethodProps } from "./endpoints";
import styles from "./mfa.module.css";

export async function Alternatives({ endpoints, step, offer: { factorType: method } }: MethodProps) {
  if (method === "PASSWORD" && step.offers.length === 1) return null;
  const t = await getTranslations("verify");
  const hasRecovery = step.offers.some(({ factorType }) => factorType === "RECOVERY_CODE");
  return (
    <ul className={styles.alternatives}>
      {hasRecovery && method !== "RECOVERY_CODE" && (
        <li>
          <a href={withQuery(endpoints.path, { method: "RECOVERY_CODE" })}>{t("useBackup")}</a>
        </li>
      )}
      <li>
        <a href={withQuery(endpoints.path, { method, show: "methods" })}>{t("tryDifferent")}</a>
      </li>
      {method !== "PASSWORD" && (
        <li>
          <a href={withQuery(endpoints.path, { method, show: "lost" })}>{t(`lost.links.${method}`)}</a>
        </li>
      )}
    </ul>
  );
}

interface ListProps extends Omit<MethodProps, "offer"> {
  current: Method | undefined;
  lost: boolean;
}

export async function MethodList({ endpoints, step, current, lost }: ListProps) {
  const t = await getTranslations();
  const others = step.offers.filter(({ factorType }) => factorType !== current).sort(strongestFirst);
  const nowLost = lost && current !== "RECOVERY_CODE" && { lost: current };
  const contact = endpoints.config.SUPPORT_CONTACT;
  return (
    <>
      {others.length === 0 ? (
        <Notice>{t("verify.lost.noneLeft", { contact })}</Notice>
      ) : (
        <>
          <p>{t(lost ? "verify.lost.intro" : "verify.methods.intro")}</p>
          <ul className={styles.methods}>
            {others.map(({ factorType, sentTo = "" }) => (
              <li key={factorType}>
                <a href={withQuery(endpoints.path, { method: factorType, ...nowLost })}>
                  <strong>{t(`site.methods.${factorType}`)}</strong>
                  <span className="small">{t(`verify.methods.hints.${factorType}`, { to: sentTo })}</span>
                </a>
              </li>
            ))}
          </ul>
          {lost && (
            <p className="small">
              {t(`verify.lost.${isRecoveryOn(endpoints.config) ? "recoverOrContact" : "contact"}`, {
                contact,
              })}
            </p>
          )}
        </>
      )}
      {lost && <RecoveryOffer {...endpoints} />}
      {current && (
        <p>
          <a href={withQuery(endpoints.path, { method: current, ...(nowLost && { lost: undefined }) })}>
            {t("verify.back")}
          </a>
        </p>
      )}
    </>
  );
}

function strongestFirst(a: Offer, b: Offer): number {
  return METHODS.indexOf(a.factorType) - METHODS.indexOf(b.factorType);
}
