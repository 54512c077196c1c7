import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { UndoScreen } from "@/components/account/undo-screen";
import { undoEmailAction } from "../../actions";

export const generateMetadata = titled((t) => t("account.undo.title"));

export default async function UndonePage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  return <UndoScreen ctx={ctx} token={(await readQuery(searchParams)).token} action={undoEmailAction} />;
}
