import { getTranslations } from "next-intl/server";
import { ROLES, type Role } from "#lib/model/roles";

export async function RoleOptions({ roles = ROLES }: { roles?: readonly Role[] }) {
  const t = await getTranslations("site.roles");
  return roles.map((role) => (
    <option key={role} value={role}>
      {t(role)}
    </option>
  ));
}
