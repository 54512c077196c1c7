import { getTranslations } from "next-intl/server";
import { recoveryCodesLeft } from "#lib/mfa/factors/recovery-code";
import type { Context } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import type { Visit } from "#lib/model/session";
import { WayBackIn } from "@/components/recovery/way-back-in";
import { CopyButton } from "@/components/ui/copy-button";
import { Submit } from "@/components/ui/fields";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { PrintButton } from "@/components/ui/print-button";
import styles from "./enrolment.module.css";

export async function RecoveryCodeStatus({ ctx, visit }: { ctx: Context; visit: Visit }) {
  const t = await getTranslations("enrolment.backupCodes");
  const count = recoveryCodesLeft(activeOfType(visit, "RECOVERY_CODE"));
  const status = t("left", { count });
  return (
    <Section id="recovery-codes" title={t("title")}>
      {count <= ctx.config.MFA_RECOVERY_WARNING ? <Notice>{status}</Notice> : <p>{status}</p>}
      <WayBackIn ctx={ctx} profile={visit} />
      <form action="/account/security/new-codes">
        <Submit className="button secondary compact">{t("replace")}</Submit>
      </form>
    </Section>
  );
}

export async function RecoveryCodeSheet({
  codes,
  paper,
  email,
}: {
  codes: string[];
  paper: string;
  email: string;
}) {
  const t = await getTranslations("enrolment.backupCodes");
  const caption = t("caption", { paper, email });
  const file = `\uFEFF${[caption, "", ...codes, ""].join("\r\n")}`;
  return (
    <>
      <p className="small">{caption}</p>
      <ul className={styles.codes} aria-label={t("title")}>
        {codes.map((code) => (
          <li key={code}>
            <code>{code}</code>
          </li>
        ))}
      </ul>
      <div className="row no-print">
        <a
          className="button secondary compact"
          download="backup-codes.txt"
          href={`data:text/plain;charset=utf-8,${encodeURIComponent(file)}`}
        >
          {t("download")}
        </a>
        <PrintButton label={t("print")} />
        <CopyButton
          text={codes.join("\n")}
          texts={{ copy: t("copy"), copied: t("copied"), notCopied: t("notCopied") }}
        />
      </div>
    </>
  );
}
