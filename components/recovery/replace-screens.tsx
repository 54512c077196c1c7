import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import type { Account, Factor } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { isRecovering } from "#lib/model/recovery";
import type { Visit } from "#lib/model/session";
import type { Fields, FormAction } from "#lib/web/form-state";
import { factorLabel, factorNotes } from "@/components/enrolment/factor-notes";
import { Checkbox, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import styles from "./recovery.module.css";

/** The first half of a replacement, or the last step of a recovery. `children` list the methods. */
export async function AddNewScreen({
  ctx,
  visit,
  children,
}: {
  ctx: Context;
  visit: Visit;
  children: ReactNode;
}) {
  const t = await getTranslations("recovery");
  const kind = isRecovering(ctx, visit) ? "recover" : "add";
  return (
    <Page
      width="medium"
      kicker={t(kind === "add" ? "replace.kicker" : "kicker")}
      title={t(`replace.${kind}Title`)}
      lede={t(`replace.${kind}Lede`)}
    >
      {children}
    </Page>
  );
}

interface RemoveProps {
  ctx: Context;
  account: Account;
  factors: Factor[];
  lostType?: string;
  action: FormAction;
  values: Fields;
  keepPath: string;
}

export async function RemoveLostScreen(props: RemoveProps) {
  const { ctx, account, factors, lostType, action, values, keepPath } = props;
  const t = await getTranslations();
  const named = factors.filter(({ type }) => type === lostType);
  // E-mail codes are on no device, so they are seldom what was lost.
  const suspects = named.length > 0 ? named : factors.filter(({ type }) => type !== "EMAIL");
  const title = t("recovery.replace.removeTitle");
  return (
    <Page kicker={t("recovery.replace.kicker")} title={title} lede={t("recovery.replace.removeLede")}>
      <Form action={action} values={values}>
        <fieldset className={`stack tight ${styles.choices}`} aria-label={title}>
          {factors.map((factor) => (
            <Checkbox
              key={factor.id}
              name={factor.id}
              label={
                <span className={styles.choice}>
                  <strong>{factorLabel(t, factor)}</strong>
                  {factorNotes(t, ctx, account, factor).map((note, index) => (
                    <span key={index} className="small">
                      {note}
                    </span>
                  ))}
                </span>
              }
              defaultChecked={suspects.length === 1 && suspects.includes(factor)}
            />
          ))}
        </fieldset>
        <Submit>{t("recovery.replace.remove")}</Submit>
      </Form>
      <p>
        <a href={keepPath}>{t("recovery.replace.keep")}</a>
      </p>
    </Page>
  );
}
