import { getFormatter, getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { readableEmail } from "#lib/accounts/email-address";
import { CAUSES, REMEDIES, type Cause, type Remedy } from "#lib/admin/causes";
import type { Diagnosis, WayIn } from "#lib/admin/diagnose";
import { accountPath } from "#lib/admin/paths";
import type { Profile } from "#lib/model/account";
import { hasMfa } from "#lib/model/holdings";
import type { FormAction } from "#lib/web/form-state";
import { requestContext } from "#lib/web/request";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Moment } from "@/components/ui/moment";
import { Facts, Section } from "@/components/ui/page";
import styles from "./help-panel.module.css";

const FOR_ADMINS: Remedy[] = ["restore", "move"];

interface Props {
  profile: Profile;
  diagnosis: Diagnosis;
  /** A remedy with no action has a page of its own. */
  actions: Partial<Record<Remedy, FormAction>>;
  isAdmin: boolean;
}

/** Shows what the account's owner can sign in with now, what stops them, and a button for each remedy. */
export async function HelpPanel(props: Props) {
  const t = await getTranslations("admin.help");
  const { waysIn, causes, passExpiresAt } = props.diagnosis;
  const facts = await Promise.all(waysIn.map(describeWayIn));
  if (passExpiresAt)
    facts.push([t("pass"), t.rich("passUntil", { when: () => <Moment at={passExpiresAt} /> })]);
  return (
    <Section title={t("title")}>
      <div className={styles.panel}>
        <div className={styles.remedies}>
          <h3>{t("inTheWay")}</h3>
          {causes.length === 0 && <p className={styles.clear}>{t("nothing")}</p>}
          {REMEDIES.map((remedy) => (
            <RemedyRow key={remedy} remedy={remedy} {...props} />
          ))}
        </div>
        <div className="stack tight">
          <h3>{t("waysIn")}</h3>
          {facts.length > 0 ? <Facts facts={facts} /> : <p>{t("noWayIn")}</p>}
        </div>
      </div>
    </Section>
  );
}

async function describeWayIn({ first, second }: WayIn): Promise<[string, ReactNode]> {
  const [t, format] = await Promise.all([getTranslations(), getFormatter()]);
  const name = t(`admin.help.first.${first}`);
  if (!second) return [name, t("admin.help.alone")];
  if (second.length === 0) return [name, t("admin.help.deadEnd")];
  const methods = format.list(
    second.map((method) => t(`site.methods.${method}`)),
    { type: "disjunction" },
  );
  return [name, t("admin.help.then", { methods })];
}

/**
 * The causes that one remedy removes, and its button. The form is drawn even when no cause is left, so that it can
 * still show its answer.
 */
async function RemedyRow({ remedy, profile, diagnosis, actions, isAdmin }: Props & { remedy: Remedy }) {
  const t = await getTranslations("admin");
  const { id, suspendedAt } = profile.account;
  const causes = diagnosis.causes.filter(({ name }) => CAUSES[name] === remedy);
  const isAllowed = isAdmin || !FOR_ADMINS.includes(remedy);
  const action = isAllowed ? actions[remedy] : undefined;
  // We cannot detect a lost phone or a forgotten password, so their two remedies are offered without a cause.
  const offer = !suspendedAt && (remedy === "send-link" || (remedy === "pass" && hasMfa(profile))) && remedy;

  function button() {
    if (remedy === "advice" || (suspendedAt && remedy === "pass")) return null;
    if (!isAllowed) return <p className="small">{t("help.askAdmin")}</p>;
    const className = causes.length > 0 ? "button" : "button secondary";
    const label = t(`remedies.${remedy}`);
    return action ? (
      <Submit className={className}>{label}</Submit>
    ) : (
      <a className={className} href={`${accountPath(id)}/${remedy}`}>
        {label}
      </a>
    );
  }
  const row = (causes.length > 0 || offer) && (
    <div className={styles.row} data-has-cause={causes.length > 0 || undefined}>
      <div className="stack tight">
        {causes.map((cause, index) => (
          <CauseText key={index} cause={cause} />
        ))}
        {offer && causes.length === 0 && <p className="small">{t(`help.offers.${offer}`)}</p>}
      </div>
      {button()}
    </div>
  );
  return action ? (
    <GuardedForm id={`${remedy}:${id}`} action={action} values={{ account: id }}>
      {row}
    </GuardedForm>
  ) : (
    row
  );
}

async function CauseText({ cause: { name, at = 0, method, subject = "" } }: { cause: Cause }) {
  const [t, ctx] = await Promise.all([getTranslations(), requestContext()]);
  const place = name === "ipWait" && subject ? await ctx.locate(subject) : null;
  return (
    <p>
      {t.rich(`admin.causes.${name}`, {
        b: (words) => <strong>{words}</strong>,
        when: () => <Moment at={at} />,
        method: method ? t(`site.methods.${method}`) : "",
        subject:
          name === "emailChanged"
            ? readableEmail(subject)
            : [subject, place?.name].filter(Boolean).join(", "),
      })}
    </p>
  );
}
