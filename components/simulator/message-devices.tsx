import { getTranslations } from "next-intl/server";
import { leadTo } from "#lib/simulator/paths";
import type { Message } from "#lib/simulator/scene-state";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import styles from "./bench.module.css";
import { ClockTime } from "./clock-time";
import { FillButtons } from "./fill-buttons";
import type { DeviceProps } from "./props";

export const Inbox = (props: DeviceProps) => Thread({ ...props, channel: "mail" });
export const TextMessages = (props: DeviceProps) => Thread({ ...props, channel: "sms" });

const codeIn = ({ text }: Message) => /^\d{6,8}\b/m.exec(text)?.[0] ?? [];

const recoveryPathIn = ({ text }: Message) => /\/recover(\/\w+\?token=[\w.-]+)?/.exec(text)?.[0] ?? [];

async function Thread({ view, channel, brief }: DeviceProps & { channel: "mail" | "sms" }) {
  const t = await getTranslations("simulator.devices");
  const messages = view.scene.state.messages.filter((message) => message.channel === channel);
  if (messages.length === 0) return <p className={styles.note}>{t(`empty.${channel}`)}</p>;
  const [newest] = messages.flatMap(codeIn);
  const [path] = messages.slice(0, 1).flatMap(recoveryPathIn);
  const link = path && (
    <a className="button secondary compact" href={leadTo(view.scene.scenario, path)}>
      {t("openLink")}
    </a>
  );
  if (brief && link) return link;
  return (
    <>
      {link}
      {brief ? (
        <p className={styles.display}>
          <span>{t(channel === "mail" ? "names.EMAIL" : "names.SMS")}</span>
          <span className="figure">{newest}</span>
        </p>
      ) : (
        <ul className={styles.messages} tabIndex={0} aria-label={t("messages")}>
          {messages.map(({ subject, text, at }, index) => (
            <li key={messages.length - index}>
              <ClockTime at={at} />
              {subject && <strong>{subject}</strong>}
              {text.split("\n\n").map((paragraph, line) => (
                <p key={line} className={/^\d{6,8}$/.test(paragraph) ? styles.sentCode : undefined}>
                  {paragraph}
                </p>
              ))}
            </li>
          ))}
        </ul>
      )}
      {newest && (
        <FillButtons
          label={t("fill.label")}
          noField={t("fill.noField")}
          codes={[
            { label: t("fill.newest"), code: newest },
            { label: t("fill.wrong"), code: newest.replace(/\d/g, (digit) => String(9 - Number(digit))) },
          ]}
        />
      )}
    </>
  );
}

export async function Phone({ view: { prompts, scene }, actions, brief }: DeviceProps) {
  const t = await getTranslations("simulator.devices");
  const [prompt] = prompts;
  if (!prompt) return <p className={styles.note}>{t("empty.push")}</p>;
  const notification = scene.state.messages.find(
    ({ channel, at }) => channel === "push" && at >= prompt.sentAt,
  );
  return (
    <div className={styles.phone}>
      <strong>{notification?.subject ?? t("phone.silent")}</strong>
      {!brief && (
        <p className={styles.note}>
          {[prompt.browser, prompt.place].filter(Boolean).join(", ")}, <ClockTime at={prompt.sentAt} />
        </p>
      )}
      <Form action={actions.phoneAction} values={{ promptId: prompt.promptId }}>
        <Field name="number" label={t("phone.number")} inputMode="numeric" autoComplete="off" />
        <div className="row">
          <Submit className="button compact" name="decision" value="approve">
            {t("phone.approve")}
          </Submit>
          <Submit className="button secondary compact" name="decision" value="deny">
            {t("phone.deny")}
          </Submit>
        </div>
      </Form>
    </div>
  );
}
