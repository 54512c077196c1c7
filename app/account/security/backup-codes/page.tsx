import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { readableEmail } from "#lib/accounts/email-address";
import { unsavedRecoveryCodes } from "#lib/enrolment/recovery-codes";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { RecoveryCodeSheet } from "@/components/enrolment/recovery-codes";
import { WayBackIn } from "@/components/recovery/way-back-in";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { SECURITY_PATH } from "../paths";
import { savedAction } from "./actions";

export const generateMetadata = titled((t) => t("enrolment.backupCodes.save"));

export default async function RecoveryCodesPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("own-security");
  const codes = unsavedRecoveryCodes(ctx, visit) ?? redirect(`${SECURITY_PATH}#recovery-codes`);
  const [t, { returnTo }] = await Promise.all([
    getTranslations("enrolment.backupCodes"),
    readQuery(searchParams),
  ]);
  return (
    <Page kicker={t("kicker")} title={t("save")} lede={t("lede")}>
      <RecoveryCodeSheet
        codes={codes}
        paper={ctx.config.PAPER_NAME}
        email={readableEmail(visit.account.email)}
      />
      <WayBackIn ctx={ctx} profile={visit} />
      <Form action={savedAction} values={{ returnTo }} className="stack no-print">
        <Submit>{t("saved")}</Submit>
      </Form>
    </Page>
  );
}
