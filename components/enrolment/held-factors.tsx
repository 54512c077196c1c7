import { getTranslations } from "next-intl/server";
import { ADDABLE_TYPES, canRemove } from "#lib/enrolment/limits";
import type { Factor } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType, realFactors } from "#lib/model/holdings";
import type { Visit } from "#lib/model/session";
import type { FormAction } from "#lib/web/form-state";
import { Disclosure } from "@/components/ui/disclosure";
import { Field, Select, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Item } from "@/components/ui/item";
import { Options } from "@/components/ui/options";
import { Section } from "@/components/ui/page";
import { describeKey, factorLabel, factorNotes } from "./factor-notes";
import styles from "./enrolment.module.css";

interface Props {
  ctx: Context;
  visit: Visit;
  actions: Record<"rename" | "prefer", FormAction>;
}

export async function HeldFactors(props: Props) {
  const { visit, actions } = props;
  const t = await getTranslations();
  const types = ADDABLE_TYPES.filter((type) => activeOfType(visit, type).length > 0);
  const preferred = visit.account.preferredFactor ?? types[0];
  return (
    <Section title={t("enrolment.held.title")}>
      <ul className="ruled">
        {realFactors(visit).map((factor) => (
          <HeldFactor key={factor.id} factor={factor} {...props} />
        ))}
      </ul>
      {types.length > 1 && (
        <GuardedForm id="prefer" action={actions.prefer} className={styles.inline}>
          <Select key={preferred} name="type" label={t("enrolment.held.preferred")} defaultValue={preferred}>
            <Options values={types} labelOf={(type) => t(`site.methods.${type}`)} />
          </Select>
          <Submit className="button secondary">{t("enrolment.held.savePreferred")}</Submit>
        </GuardedForm>
      )}
    </Section>
  );
}

async function HeldFactor({ ctx, visit, actions, factor }: Props & { factor: Factor }) {
  const t = await getTranslations();
  const { id, type, status, name } = factor;
  const key = describeKey(t, factor);
  const label = factorLabel(t, factor);
  const trouble = status === "suspended" || status === "disabled" ? status : null;
  const title = (
    <>
      <strong>{label}</strong>{" "}
      {trouble && <span className="badge bad">{t(`enrolment.held.${trouble}.badge`)}</span>}
    </>
  );
  const notes = [
    ...factorNotes(t, ctx, visit.account, factor),
    type === "PUSH" && <a href="/approve">{t("approver.pair.open")}</a>,
    trouble && t(`enrolment.held.${trouble}.advice`),
  ];
  return (
    <Item title={title} notes={notes} remark={key?.remark}>
      {canRemove(ctx, visit, factor) ? (
        <form action={`/account/security/remove/${id}`}>
          <Submit
            className="button secondary compact"
            aria-label={t("enrolment.held.removeNamed", { label })}
          >
            {t("enrolment.held.remove")}
          </Submit>
        </form>
      ) : (
        <p className="small">{t("enrolment.held.mustKeep")}</p>
      )}
      <GuardedForm
        key={name}
        id={`rename:${id}`}
        action={actions.rename}
        values={{ id }}
        className={`stack tight ${styles.rename}`}
      >
        <Disclosure>
          <summary aria-label={t("enrolment.held.renameNamed", { label })}>
            {t("enrolment.held.rename")}
          </summary>
          <div className={styles.inline}>
            <Field name="name" label={t("enrolment.held.name")} defaultValue={name} autoComplete="off" />
            <Submit className="button secondary">{t("enrolment.held.saveName")}</Submit>
          </div>
        </Disclosure>
      </GuardedForm>
    </Item>
  );
}
