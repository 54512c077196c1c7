import { notFound, redirect } from "next/navigation";
import { lookUpAccount } from "#lib/admin/search";
import type { Profile } from "#lib/model/account";
import { signInPath } from "#lib/model/paths";
import { rolesManagedBy } from "#lib/model/roles";
import type { Submitted } from "#lib/web/form-action";
import { problem, type FormState } from "#lib/web/form-state";
import type { Admitted } from "#lib/web/guard";

type Form = Submitted<"view-console">;

export interface AccountPageProps {
  params: Promise<{ id: string }>;
}

/** Every page and action finds its account with this function, which hides staff accounts from support staff. */
export const managedAccount = ({ ctx, visit }: Admitted<"view-console">, id: string | undefined) =>
  lookUpAccount(ctx.db, id, rolesManagedBy(visit.account.role));

export const accountOfPage = async (admitted: Admitted<"view-console">, { params }: AccountPageProps) =>
  (await managedAccount(admitted, (await params).id)) ?? notFound();

export const onAccount = (act: (form: Form, target: Profile) => Promise<FormState>) => async (form: Form) => {
  const profile = await managedAccount(form, form.fields.account);
  return profile ? act(form, profile) : problem(form.t("admin.account.gone"));
};

/** Call after an action that ends the account's sessions. An admin who did it to their own account is now signed out. */
export function leaveIfOwn({ visit }: Form, target: Profile): void {
  if (target.account.id === visit.account.id) redirect(signInPath(undefined, "signed-out"));
}
