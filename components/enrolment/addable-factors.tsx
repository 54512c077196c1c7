import { getTranslations } from "next-intl/server";
import { ADDABLE_TYPES, canAdd } from "#lib/enrolment/limits";
import type { Context } from "#lib/model/context";
import { levelOf } from "#lib/model/factor-types";
import { hasMfa } from "#lib/model/holdings";
import type { Visit } from "#lib/model/session";
import type { FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Item } from "@/components/ui/item";
import { Section } from "@/components/ui/page";

interface Props {
  ctx: Context;
  visit: Visit;
  begin: FormAction;
  returnTo?: string;
  ticket?: string;
  /** For a replacement, only strong factors are listed. */
  replacing?: string;
}

export async function AddableFactors({ ctx, visit, begin, ...carried }: Props) {
  const t = await getTranslations();
  const types = ADDABLE_TYPES.filter(
    (type) => canAdd(ctx, visit, type) && (!carried.replacing || levelOf(type) === "strong"),
  );
  return (
    <Section title={t(hasMfa(visit) && !carried.replacing ? "enrolment.add.another" : "enrolment.add.first")}>
      <ul className="ruled">
        {types.map((type) => (
          <Item
            key={type}
            title={<strong>{t(`site.methods.${type}`)}</strong>}
            notes={[t(`enrolment.add.${type}.about`)]}
          >
            <GuardedForm
              id={`add:${type}`}
              action={begin}
              values={{ type, ...carried }}
              className="stack tight"
            >
              <Submit className="button secondary compact">{t(`enrolment.add.${type}.title`)}</Submit>
            </GuardedForm>
          </Item>
        ))}
      </ul>
    </Section>
  );
}
