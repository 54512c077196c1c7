import { getTranslations } from "next-intl/server";
import { notFound, redirect } from "next/navigation";
import { ADDABLE_TYPES, canAdd } from "#lib/enrolment/limits";
import { ticketToAdd } from "#lib/enrolment/tickets";
import { levelOf } from "#lib/model/factor-types";
import { withQuery } from "#lib/model/paths";
import { isRecoveryOn, REPLACE_PATH } from "#lib/model/recovery";
import { guard } from "#lib/web/guard";
import { readQuery, requestPath, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { SET_UP_STEPS } from "@/components/enrolment/set-up-steps";
import { Announcement } from "@/components/ui/announcement";
import { Page } from "@/components/ui/page";
import { addPath, carriedIn, SECURITY_PATH } from "../../paths";
import { beginAction, beginKeyAction, confirmAction, sendAction } from "../actions";

export const generateMetadata = titled((t) => t("enrolment.add.page"));

interface Props {
  params: Promise<{ method: string }>;
  searchParams: SearchParams;
}

export default async function AddMethodPage({ params, searchParams }: Props) {
  const { ctx, visit } = await guard("own-security");
  const [t, { method }, query] = await Promise.all([getTranslations(), params, readQuery(searchParams)]);
  const ticket = ticketToAdd(ctx, visit, query.ticket);
  if (!ticket) await guard("change-factors", { returnTo: await requestPath(), cancelTo: SECURITY_PATH });
  const type = ADDABLE_TYPES.find((each) => each.toLowerCase() === method) ?? notFound();
  const carried = { ...carriedIn(query), ticket };
  // The ticket goes into the URL, so that it survives a reload.
  if (ticket !== query.ticket) redirect(addPath(type, carried));
  const back = withQuery(carried.replacing ? REPLACE_PATH : SECURITY_PATH, carried);
  if (!canAdd(ctx, visit, type)) redirect(back);

  const isBegunElsewhere = visit.factors.some(
    (each) => each.type === type && each.status === "pending" && each.setUpBy !== visit.session.id,
  );
  const SetUp = SET_UP_STEPS[type];
  const actions = { begin: beginAction, beginKey: beginKeyAction, send: sendAction, confirm: confirmAction };
  return (
    <Page kicker={t("securityPage.title")} title={t(`enrolment.add.${type}.title`)}>
      {query.ended && (
        <Announcement tone="error">
          {t(`enrolment.problems.${isBegunElsewhere ? "begun-elsewhere" : "start-again"}`)}
        </Announcement>
      )}
      <SetUp ctx={ctx} visit={visit} values={{ type, ...carried }} actions={actions} />
      {!visit.account.passwordHash && levelOf(type) === "strong" && isRecoveryOn(ctx.config) && (
        <p className="small">
          {t("securityPage.password.noRecovery", { contact: ctx.config.SUPPORT_CONTACT })}
        </p>
      )}
      <p>
        <a href={back}>{t(carried.replacing ? "recovery.replace.otherMethod" : "securityPage.back")}</a>
      </p>
    </Page>
  );
}
