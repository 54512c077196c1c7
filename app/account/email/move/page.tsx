import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { findProfile } from "#lib/accounts/profile";
import { awaitedMove } from "#lib/self-service/email-change/staff-move";
import { openChange } from "#lib/self-service/email-change/tokens";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import { confirmMoveAction } from "./actions";

export const generateMetadata = titled((t) => t("account.move.title"));

/** Where the new e-mail address confirms a move that an admin has asked for. */
export default async function ConfirmMovePage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [t, { token }] = await Promise.all([getTranslations(), readQuery(searchParams)]);
  const move = await openChange(ctx, ctx.db, "move", token);
  const account = move && (await findProfile(ctx.db, "id", move.accountId))?.account;
  const values = { email: readableEmail(move?.to ?? ""), contact: ctx.config.SUPPORT_CONTACT };

  if (account && account.email === move.to) {
    return (
      <Page done title={t("account.move.doneTitle")} lede={t("account.move.done", values)}>
        <a className="button" href="/sign-in">
          {t("signIn.title")}
        </a>
      </Page>
    );
  }
  if (!account || (await awaitedMove(ctx, ctx.db, account))?.id !== move.id) {
    return <Page title={t("links.dead.title")} lede={t("account.move.dead", values)} />;
  }
  return (
    <Page title={t("account.move.title")} lede={t("account.move.lede", values)}>
      <Form action={confirmMoveAction} values={{ token }}>
        <Submit>{t("account.move.submit")}</Submit>
      </Form>
    </Page>
  );
}
