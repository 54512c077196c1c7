import { getTranslations } from "next-intl/server";
import { maskEmail } from "#lib/accounts/email-address";
import { findPairing } from "#lib/enrolment/pairing";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { PairingCodeForm } from "@/components/approver/pairing-code-form";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { pairAction } from "../actions";

export const generateMetadata = titled((t) => t("approver.pair.title"));

export default async function PairPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [t, { code, token = code ?? "" }] = await Promise.all([
    getTranslations("approver"),
    readQuery(searchParams),
  ]);
  const pairing = await findPairing(ctx, token);
  if (!pairing && code !== undefined) {
    return (
      <Page kicker={t("title")} title={t("code.unknown")} lede={t("code.unknownLede")}>
        <PairingCodeForm typed={code} />
      </Page>
    );
  }
  if (!pairing) {
    return (
      <Page kicker={t("title")} title={t("pair.spent")} lede={t("pair.spentLede")}>
        <a className="button secondary" href="/approve">
          {t("pair.open")}
        </a>
      </Page>
    );
  }
  const lede = t("pair.lede", { email: maskEmail(pairing.account.email) });
  return (
    <Page kicker={t("title")} title={t("pair.title")} lede={lede}>
      <Form action={pairAction} values={{ token }}>
        <Submit>{t("pair.title")}</Submit>
      </Form>
    </Page>
  );
}
