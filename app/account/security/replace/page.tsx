import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { ticketToAdd } from "#lib/enrolment/tickets";
import { DEFAULT_DESTINATION, withQuery } from "#lib/model/paths";
import { isRecovering, RECOVER_PATH, REPLACE_PATH } from "#lib/model/recovery";
import { guard, remedy } from "#lib/web/guard";
import { readQuery, requestPath, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AddableFactors } from "@/components/enrolment/addable-factors";
import { AddNewScreen } from "@/components/recovery/replace-screens";
import { beginAction } from "../add/actions";
import { carriedIn, SECURITY_PATH } from "../paths";

export const generateMetadata = titled((t) => t("recovery.replace.kicker"));

export default async function ReplacePage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("own-security");
  const [t, query] = await Promise.all([getTranslations("securityPage"), readQuery(searchParams)]);
  const ticket = ticketToAdd(ctx, visit, query.ticket);
  const recovering = isRecovering(ctx, visit);
  if (!ticket) {
    const detour = { returnTo: await requestPath(), cancelTo: SECURITY_PATH };
    redirect(recovering ? RECOVER_PATH : await remedy(ctx, "step-up", "change-factors", detour));
  }
  const carried = { ...carriedIn(query), ticket, replacing: query.replacing || "any" };
  if (ticket !== query.ticket) redirect(withQuery(REPLACE_PATH, carried));
  return (
    <AddNewScreen ctx={ctx} visit={visit}>
      <AddableFactors ctx={ctx} visit={visit} begin={beginAction} {...carried} />
      {!recovering && (
        <p>
          <a href={carried.returnTo ?? DEFAULT_DESTINATION}>{t("notNow")}</a>
        </p>
      )}
    </AddNewScreen>
  );
}
