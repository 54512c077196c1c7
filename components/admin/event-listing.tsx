import { getTranslations } from "next-intl/server";
import type { LoggedEvent } from "#lib/admin/audit-log";
import { describeDetails, shortId } from "#lib/admin/describe-details";
import { namesIn, type Names } from "#lib/admin/event-names";
import type { Paged } from "#lib/admin/paging";
import { accountPath } from "#lib/admin/paths";
import { browserOf } from "#lib/model/browser";
import { requestContext } from "#lib/web/request";
import { EmailAddress } from "@/components/ui/email-address";
import { Moment } from "@/components/ui/moment";
import { Listing, type Column } from "./listing";

interface Props {
  page: Paged<LoggedEvent>;
  path: string;
  /** Leaves out the account's column. */
  ofOneAccount?: boolean;
}

// The log keeps only the network part of an IPv6 address, so `::1` is recorded as `::`.
const LOOPBACK = /^(::1?$|127\.)/;

export async function EventListing({ page, path, ofOneAccount }: Props) {
  const [t, ctx] = await Promise.all([getTranslations("admin"), requestContext()]);
  const articleIds = page.rows.map(({ details }) => details.articleId);
  const names = new Map([
    ...(await namesIn(ctx.db, page.rows)),
    ...(await ctx.paper.headlinesOf(ctx, articleIds)),
  ]);
  const account: Column<LoggedEvent> = [
    t("columns.account"),
    (event) => <Whose event={event} names={names} />,
  ];
  const columns: Column<LoggedEvent>[] = [
    [t("columns.event"), (event) => <What event={event} names={names} />],
    ...(ofOneAccount ? [] : [account]),
    [t("columns.when"), ({ timestamp }) => <Moment at={timestamp} withSeconds />],
    [t("columns.from"), (event) => <Source event={event} />],
  ];
  return (
    <Listing label={t("audit.title")} columns={columns} page={page} path={path} empty={t("audit.empty")} />
  );
}

interface CellProps {
  event: LoggedEvent;
  names: Names;
}

async function What({ event: { outcome, factorType, factorFallback, details }, names }: CellProps) {
  const t = await getTranslations();
  const notes = [
    factorType && !details.pass && t(`site.methods.${factorType}`),
    factorFallback && t("admin.audit.fallback"),
    ...describeDetails(t, details, names),
  ].filter(Boolean);
  return (
    <>
      {t(`events.${outcome}`)}
      {notes.length > 0 && <p className="small">{notes.join(" · ")}</p>}
    </>
  );
}

async function Whose({ event: { userId }, names }: CellProps) {
  const t = await getTranslations("admin");
  if (!userId) return t("audit.wholeSite");
  const email = names.get(userId);
  return (
    <a href={accountPath(userId)}>
      {email ? <EmailAddress email={email} /> : t("gone.account", { id: shortId(userId) })}
    </a>
  );
}

async function Source({ event: { ip, userAgent } }: Pick<CellProps, "event">) {
  const [t, ctx] = await Promise.all([getTranslations("admin.audit"), requestContext()]);
  if (!ip) return t(userAgent ? "server" : "sourceErased");
  const place = await ctx.locate(ip);
  return (
    <>
      <bdi>{LOOPBACK.test(ip) ? t("sameMachine") : ip}</bdi>
      <p className="small">{[browserOf(userAgent), place?.name].filter(Boolean).join(" · ")}</p>
    </>
  );
}
