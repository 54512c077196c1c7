import { getTranslations } from "next-intl/server";
import { ROLES, type Role } from "#lib/model/roles";
import { Options } from "@/components/ui/options";

export async function RoleOptions({ roles = ROLES }: { roles?: readonly Role[] }) {
  const t = await getTranslations("site.roles");
  return <Options values={roles} labelOf={(role) => t(role)} />;
}
