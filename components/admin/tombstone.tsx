import { getTranslations } from "next-intl/server";
import { notFound } from "next/navigation";
import { describeActor } from "#lib/admin/describe-details";
import { findTombstone } from "#lib/admin/tombstone";
import type { Context } from "#lib/model/context";
import { Moment } from "@/components/ui/moment";
import { Facts } from "@/components/ui/page";
import { Console } from "./console";

/** The page of an account that has been deleted. Any other unknown id is not found. */
export async function Tombstone({ ctx, id }: { ctx: Context; id: string }) {
  const t = await getTranslations();
  const { accountId, deletedAt, deletedBy, names } = (await findTombstone(ctx.db, id)) ?? notFound();
  return (
    <Console part="accounts" title={t("admin.tombstone.title")}>
      <p>{t("admin.tombstone.about")}</p>
      <Facts
        facts={[
          [t("admin.tombstone.id"), <code key="id">{accountId}</code>],
          [t("admin.columns.when"), <Moment key="when" at={deletedAt} />],
          [t("admin.tombstone.how"), describeActor(t, deletedBy, names)],
        ]}
      />
    </Console>
  );
}
