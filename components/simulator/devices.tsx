import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { FactorType } from "#lib/model/factor-types";
import { SCENARIOS } from "#lib/simulator/scenarios";
import { methodOn, deviceForPage } from "#lib/simulator/screen";
import { Row } from "./bench-row";
import styles from "./bench.module.css";
import { Authenticator, RecoveryCodes } from "./code-devices";
import { Inbox, Phone, TextMessages } from "./message-devices";
import { Panel } from "./panel";
import type { DeviceProps, ViewProps } from "./props";

export const DEVICES: Record<FactorType, (props: DeviceProps) => Promise<ReactNode>> = {
  TOTP: Authenticator,
  RECOVERY_CODE: RecoveryCodes,
  EMAIL: Inbox,
  SMS: TextMessages,
  PUSH: Phone,
  WEBAUTHN: SecurityKey,
};

const FIRST_STEP_DEVICES = { passkey: "WEBAUTHN", code: "EMAIL" } as const;

/** The tester's devices. The device that the staged page asks for is unfolded. */
export async function Devices(props: ViewProps) {
  const t = await getTranslations("simulator.devices");
  const { screen, scene, prompts } = props.view;
  const { firstStep, preferred = "TOTP" } = SCENARIOS[scene.scenario];
  const asked =
    methodOn(screen) ?? deviceForPage(screen) ?? (firstStep ? FIRST_STEP_DEVICES[firstStep] : preferred);
  const received = (channel: string) =>
    scene.state.messages.filter((each) => each.channel === channel).length;
  const counts: Partial<Record<FactorType, number>> = {
    EMAIL: received("mail"),
    SMS: received("sms"),
    PUSH: prompts.length,
  };
  return (
    <Panel title={t("title")}>
      <div key={asked} className={styles.devices}>
        {(Object.keys(DEVICES) as FactorType[]).map((type) => {
          const Device = DEVICES[type];
          return (
            <details key={type} name="device" open={type === asked}>
              <summary>
                {t(`names.${type}`)}{" "}
                {Boolean(counts[type]) && <span className={styles.count}>{counts[type]}</span>}
              </summary>
              <div className={styles.device}>
                <Device {...props} />
              </div>
            </details>
          );
        })}
      </div>
    </Panel>
  );
}

async function SecurityKey({ view, actions, brief }: DeviceProps) {
  const t = await getTranslations("simulator.devices.key");
  const behaviour = view.scene.state.conditions.key;
  const isSuspended = view.profile.factors.some(
    ({ type, status }) => type === "WEBAUTHN" && status === "suspended",
  );
  return (
    <>
      <Row row="key" view={view} actions={actions} />
      {!brief && <p className={styles.note}>{isSuspended ? t("suspended") : t(`${behaviour}.note`)}</p>}
    </>
  );
}
