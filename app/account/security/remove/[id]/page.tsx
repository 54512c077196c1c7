import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { canRemove } from "#lib/enrolment/limits";
import { costOfRemoving, findFactor } from "#lib/enrolment/manage-factors";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { Confirmation } from "@/components/enrolment/confirmation";
import { factorLabel } from "@/components/enrolment/factor-notes";
import { removeAction } from "../../actions";
import { problemPath } from "../../paths";

export const generateMetadata = titled((t) => t("enrolment.held.remove"));

export default async function RemoveFactorPage({ params }: { params: Promise<{ id: string }> }) {
  const { ctx, visit } = await guard("own-security");
  const [t, { id }] = await Promise.all([getTranslations(), params]);
  const factor = findFactor(visit, id) ?? redirect(problemPath("gone"));
  if (!canRemove(ctx, visit, factor)) redirect(problemPath("must-keep"));
  const cost = costOfRemoving(visit, factor);
  return (
    <Confirmation
      title={t("recovery.confirm.remove.title", { label: factorLabel(t, factor) })}
      consequence={t(`recovery.confirm.remove.${cost}`)}
      submit={t(cost === "last" ? "recovery.confirm.remove.submitLast" : "recovery.confirm.remove.submit")}
      id={`remove:${id}`}
      action={removeAction}
      values={{ id, cost }}
    />
  );
}
