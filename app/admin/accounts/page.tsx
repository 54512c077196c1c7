import { getTranslations } from "next-intl/server";
import { turnPage } from "#lib/admin/paging";
import { accountPath } from "#lib/admin/paths";
import { findAccounts } from "#lib/admin/search";
import { withQuery } from "#lib/model/paths";
import { ROLES } from "#lib/model/roles";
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

const PATH = "/admin/accounts";

export const generateMetadata = titled((t) => t("admin.accounts.title"));

export default async function AccountsPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("view-admin");
  const t = await getTranslations();
  const query = await readQuery(searchParams);
  const role = ROLES.find((each) => each === query.role);
  const lock = query.lock === "locked" ? query.lock : undefined;
  const search = { text: query.q, roles: role ? [role] : ROLES, lockedAt: lock && ctx.now() };
  return (
    <Console part="accounts">
      {query.done === "deleted" && <Announcement tone="success">{t("account.staff.deleted")}</Announcement>}
      <AccountSearch path={PATH} text={query.q}>
        <Select name="role" label={t("admin.columns.role")} defaultValue={role}>
          <option value="">{t("admin.any")}</option>
          <RoleOptions />
        </Select>
        <Select name="lock" label={t("admin.lock.verification")} defaultValue={lock}>
          <option value="">{t("admin.any")}</option>
          <option value="locked">{t("admin.lock.locked")}</option>
        </Select>
      </AccountSearch>
      <Listing
        label={t("admin.accounts.title")}
        page={await turnPage(query, (walk) => findAccounts(ctx.db, search, walk))}
        path={withQuery(PATH, { q: query.q, role, lock })}
        empty={t("admin.search.empty")}
        columns={[
          [
            t("admin.columns.email"),
            ({ id, email, lockedUntil, suspendedAt }) => (
              <>
                <a href={accountPath(id)}>
                  <EmailAddress address={email} />
                </a>{" "}
                {suspendedAt && <span className="badge bad">{t("account.staff.badge")}</span>}{" "}
                {lockedUntil > ctx.now() && <span className="badge bad">{t("admin.lock.locked")}</span>}
              </>
            ),
          ],
          [t("admin.columns.role"), (account) => t(`site.roles.${account.role}`)],
          ...(await sharedColumns()),
        ]}
      />
    </Console>
  );
}
