import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { accountPath } from "#lib/admin/paths";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { awaitedMove } from "#lib/self-service/email-change/staff-move";
import { RoleOptions } from "@/components/admin/role-options";
import { StateSelect } from "@/components/admin/state-select";
import { Checkbox, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Moment } from "@/components/ui/moment";
import { Section } from "@/components/ui/page";
import { cancelMoveAction, changeRoleAction, suspendAction } from "./actions";

interface Props {
  ctx: Context;
  account: Account;
  /** An admin must tick a box before shutting themselves out of the console. */
  isOwn: boolean;
}

/** The parts of an account's page that support staff do not see. */
export async function AdminSections({ ctx, account, isOwn }: Props) {
  const [t, staff] = await Promise.all([getTranslations("admin"), getTranslations("account.staff")]);
  const move = await awaitedMove(ctx, ctx.db, account);
  const { id, role, suspendedAt } = account;
  const values = { account: id };
  return (
    <>
      <div className="columns">
        <Section title={t("columns.role")}>
          <GuardedForm id={`change-role:${id}`} action={changeRoleAction} values={values} showsState>
            <StateSelect name="role" label={t("role.label")} hint={t("role.hint")} defaultValue={role}>
              <RoleOptions />
            </StateSelect>
            {isOwn && <Checkbox name="understood" label={t("own.role")} />}
            <Submit className="button secondary">{t("role.submit")}</Submit>
          </GuardedForm>
        </Section>
        <Section title={t("columns.email")}>
          <GuardedForm id={`cancel-move:${id}`} action={cancelMoveAction} values={values}>
            {move ? (
              <>
                <p>
                  {t.rich("move.waiting", {
                    email: readableEmail(move.to),
                    when: () => <Moment at={move.expiresAt} />,
                  })}
                </p>
                <Submit className="button secondary">{t("move.cancel")}</Submit>
              </>
            ) : (
              <>
                <p>{t("move.about")}</p>
                <a className="button secondary" href={`${accountPath(id)}/move`}>
                  {t("remedies.move")}
                </a>
              </>
            )}
          </GuardedForm>
        </Section>
      </div>
      <div className="columns">
        <Section title={staff("title")}>
          <GuardedForm id={`suspend:${id}`} action={suspendAction} values={values}>
            {suspendedAt ? (
              <p>{staff.rich("since", { when: () => <Moment at={suspendedAt} /> })}</p>
            ) : (
              <>
                <p>{staff("open")}</p>
                {isOwn && <Checkbox name="understood" label={t("own.suspend")} />}
                <Submit className="button secondary">{staff("suspend")}</Submit>
              </>
            )}
          </GuardedForm>
        </Section>
        <Section title={staff("deletion")}>
          <p>{staff("deleteAbout")}</p>
          <a className="button secondary" href={`${accountPath(id)}/delete`}>
            {staff("deleteOpen")}
          </a>
        </Section>
      </div>
    </>
  );
}
