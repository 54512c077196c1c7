import { redirect } from "next/navigation";
import { removableAsLost } from "#lib/enrolment/replace-factor";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { RemoveLostScreen } from "@/components/recovery/replace-screens";
import { carriedIn, donePath, problemPath } from "../../paths";
import { removeLostAction } from "./actions";

export const generateMetadata = titled((t) => t("recovery.replace.kicker"));

export default async function RemoveLostPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("own-security");
  const { ticket, replacing, returnTo } = carriedIn(await readQuery(searchParams));
  const factors = removableAsLost(ctx, visit, ticket);
  if (factors.length === 0) redirect(problemPath("replacement-over", returnTo));
  return (
    <RemoveLostScreen
      ctx={ctx}
      account={visit.account}
      factors={factors}
      lostType={replacing}
      action={removeLostAction}
      values={{ ticket, returnTo }}
      keepPath={donePath("added", returnTo)}
    />
  );
}
