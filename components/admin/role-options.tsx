import { getTranslations } from "next-intl/server";
import { ROLES } from "#lib/model/roles";

export async function RoleOptions() {
  const t = await getTranslations("site.roles");
  return ROLES.map((role) => (
    <option key={role} value={role}>
      {t(role)}
    </option>
  ));
}
