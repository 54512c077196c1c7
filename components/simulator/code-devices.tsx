import { getTranslations } from "next-intl/server";
import { TOTP_PERIOD_SECONDS } from "#lib/mfa/factors/totp";
import { readAuthenticator } from "#lib/simulator/authenticator";
import { recoveryCodesOf } from "#lib/simulator/recovery-codes";
import { deviceForPage } from "#lib/simulator/screen";
import { Countdown } from "@/components/ui/countdown";
import { QrCode } from "@/components/ui/qr-code";
import { Row } from "./bench-row";
import styles from "./bench.module.css";
import { FillButtons } from "./fill-buttons";
import type { DeviceProps } from "./props";

const WRONG_RECOVERY_CODE = "AAAA-AAAA-AAAA-AAAA";

export async function Authenticator({ view, actions, brief }: DeviceProps) {
  const { scene, screen, profile } = view;
  const t = await getTranslations("simulator.devices");
  const { shown, secondsLeft, codes, uri, secret } = readAuthenticator(
    scene,
    profile,
    deviceForPage(screen) === "TOTP",
  );
  const { skew } = scene.state.conditions;
  // A success page that warns of few backup codes must not be redrawn: a minute later it would redirect instead.
  const isSuccessPage = screen.page === "/verify-mfa" && screen.step.step === "verified";
  // On a clock that is off, the code that the app shows is not the right one.
  const offered =
    skew === "exact" ? codes : { shown, wrong: codes.wrong, expired: codes.expired, used: codes.used };
  return (
    <>
      <p className={styles.display}>
        {brief && <span>{t("names.TOTP")}</span>}
        <span className="figure" data-testid={brief ? undefined : "authenticator-code"}>
          {shown.slice(0, 3)} {shown.slice(3)}
        </span>
        <Countdown
          seconds={secondsLeft}
          period={TOTP_PERIOD_SECONDS}
          format="seconds"
          text={t("app.secondsLeft", { time: "{time}" })}
          refresh={!isSuccessPage && !brief}
        />
      </p>
      <FillButtons
        label={t("fill.label")}
        noField={t("fill.noField")}
        codes={Object.entries(offered).map(([kind, code]) => ({
          code,
          label: t(`fill.${kind as keyof typeof codes | "shown"}`),
        }))}
      />
      {!brief && (
        <>
          <Row row="skew" view={view} actions={actions} />
          <details className={styles.note}>
            <summary>{t("app.real")}</summary>
            <div className="stack tight">
              <QrCode text={uri} label={t("app.qr")} />
              <code>{secret}</code>
              <p>{t("app.realNote")}</p>
            </div>
          </details>
        </>
      )}
    </>
  );
}

export async function RecoveryCodes({ view: { scene, profile }, brief }: DeviceProps) {
  const t = await getTranslations("simulator.devices");
  const { pass } = scene.state;
  // Whoever needs a pass has lost their backup codes too.
  const codes = pass ? [] : recoveryCodesOf(scene, profile);
  const kinds = [
    { label: t("fill.pass"), code: pass },
    { label: t("fill.unused"), code: codes.find(({ used }) => !used)?.code },
    { label: t("fill.wrong"), code: WRONG_RECOVERY_CODE },
    { label: t("fill.used"), code: codes.find(({ used }) => used)?.code },
  ];
  return (
    <>
      {!brief && pass && <p className={styles.note}>{t("pass", { pass })}</p>}
      {!brief && !pass && (
        <ul className={styles.codes}>
          {codes.map(({ code, used }) => (
            <li key={code}>
              {used ? <s>{code}</s> : code}
              {used && <span className="visually-hidden"> {t("fill.used")}</span>}
            </li>
          ))}
        </ul>
      )}
      <FillButtons
        label={t("fill.label")}
        noField={t("fill.noField")}
        codes={kinds.flatMap(({ label, code }) => (code ? { label, code } : []))}
      />
    </>
  );
}
