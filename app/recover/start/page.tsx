import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { StartScreen } from "@/components/recovery/link-screens";
import { recoverAction, startAction } from "../actions";

export const generateMetadata = titled((t) => t("recovery.kicker"));

export default async function StartRecoveryPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  return (
    <StartScreen
      ctx={ctx}
      query={await readQuery(searchParams)}
      action={startAction}
      finishAction={recoverAction}
    />
  );
}
