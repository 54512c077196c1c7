import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { safePath } from "#lib/model/paths";
import { isEntitled } from "#lib/provider/judge";
import { askingSite } from "#lib/provider/way-back";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { NeedsSubscription } from "@/components/account/needs-subscription";
import { otherAccountAction } from "../actions";

export const generateMetadata = titled((t) => t("account.subscription.title"));

/** For a site that requires an entitlement. Once the reader has it, opening this page again leads on to the site. */
export default async function SubscribePage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const returnTo = safePath((await readQuery(searchParams)).returnTo);
  const [site, visit] = await Promise.all([askingSite(ctx, returnTo), requestVisit()]);
  if (!site || visit?.session.state !== "full" || isEntitled(visit, site.entitlement)) redirect(returnTo);

  const t = await getTranslations("provider.subscribe");
  return (
    <NeedsSubscription
      config={ctx.config}
      name={site.name}
      returnTo={returnTo}
      account={visit.account}
      switchAccount={otherAccountAction}
      decline={{ href: site.declineTo, label: t("decline", { name: site.name }) }}
    />
  );
}
