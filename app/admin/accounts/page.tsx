import { getTranslations } from "next-intl/server";
import { redirect } from "next/navigation";
import { accountsThatLeft } from "#lib/accounts/email-changes";
import { normaliseEmail } from "#lib/accounts/email-address";
import { turnPage } from "#lib/admin/paging";
import { accountPath, ACCOUNTS_PATH } from "#lib/admin/paths";
import { findAccounts, type FoundAccount } from "#lib/admin/search";
import { STATE_NAMES } from "#lib/admin/search-ranges";
import { findTombstone } from "#lib/admin/tombstone";
import { withQuery } from "#lib/model/paths";
import { hasRole, rolesManagedBy } from "#lib/model/roles";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AccountSearch, sharedColumns } from "@/components/admin/account-search";
import { Console } from "@/components/admin/console";
import { Listing } from "@/components/admin/listing";
import { RoleOptions } from "@/components/admin/role-options";
import { Announcement } from "@/components/ui/announcement";
import { EmailAddress } from "@/components/ui/email-address";
import { Select } from "@/components/ui/fields";
import { Options } from "@/components/ui/options";

export const generateMetadata = titled((t) => t("admin.accounts.title"));

export default async function AccountsPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("view-console");
  const [t, query] = await Promise.all([getTranslations(), readQuery(searchParams)]);
  const tombstone = await findTombstone(ctx.db, query.q);
  if (tombstone) redirect(accountPath(tombstone.accountId));

  const isAdmin = hasRole(visit.account.role, "admin");
  const managed = rolesManagedBy(visit.account.role);
  const role = managed.find((each) => each === query.role);
  const states = STATE_NAMES.filter((name) => isAdmin || name !== "staffWithoutKey");
  // `lock` is what release 0.2.0 called this filter.
  const state = states.find((name) => name === (query.state ?? query.lock));
  const email = normaliseEmail(query.q ?? "");
  const alsoIds = email.includes("@") ? await accountsThatLeft(ctx, email) : [];
  const search = {
    text: query.q,
    roles: role ? [role] : managed,
    console: { now: ctx.now(), state, alsoIds },
  };

  return (
    <Console part="accounts">
      {query.done === "deleted" && <Announcement tone="success">{t("account.staff.deleted")}</Announcement>}
      <AccountSearch path={ACCOUNTS_PATH} text={query.q} hint={t("admin.search.consoleHint")}>
        {isAdmin && (
          <Select name="role" label={t("admin.columns.role")} defaultValue={role}>
            <option value="">{t("admin.any")}</option>
            <RoleOptions />
          </Select>
        )}
        <Select name="state" label={t("admin.search.state")} defaultValue={state}>
          <option value="">{t("admin.any")}</option>
          <Options values={states} labelOf={(name) => t(`admin.states.${name}`)} />
        </Select>
      </AccountSearch>
      <Listing
        label={t("admin.accounts.title")}
        page={await turnPage(query, (walk) => findAccounts(ctx.db, search, walk))}
        path={withQuery(ACCOUNTS_PATH, { q: query.q, role, state })}
        empty={t("admin.search.empty")}
        columns={[
          [
            t("admin.columns.email"),
            (account) => <Who account={account} hasLeft={alsoIds.includes(account.id)} />,
          ],
          [t("admin.columns.role"), (account) => t(`site.roles.${account.role}`)],
          ...(await sharedColumns()),
        ]}
      />
      {isAdmin && (
        <a className="button secondary" href={`${ACCOUNTS_PATH}/invite`}>
          {t("admin.invite.open")}
        </a>
      )}
    </Console>
  );
}

/** `hasLeft` marks an account that was found by an earlier e-mail address. */
async function Who({ account, hasLeft }: { account: FoundAccount; hasLeft: boolean }) {
  const t = await getTranslations("admin");
  const { id, email, name, isLocked, suspendedAt } = account;
  return (
    <>
      <a href={accountPath(id)}>
        <EmailAddress email={email} />
      </a>{" "}
      {suspendedAt && <span className="badge bad">{t("states.suspended")}</span>}{" "}
      {isLocked && <span className="badge bad">{t("states.locked")}</span>}
      {name && (
        <p className="small">
          <bdi>{name}</bdi>
        </p>
      )}
      {hasLeft && <p className="small">{t("search.byEarlier")}</p>}
    </>
  );
}
