import { getTranslations } from "next-intl/server";
import type { Account } from "#lib/model/account";
import styles from "@/components/provider/provider.module.css";
import { Field, Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Facts, Section } from "@/components/ui/page";
import { editEntitlementsAction } from "./subscription-actions";

/** Support staff see what a reader has paid for. Only an admin changes it. */
export async function SubscriptionSection({ account, isAdmin }: { account: Account; isAdmin: boolean }) {
  const t = await getTranslations("admin");
  const { id, externalId } = account;
  const shown = account.entitlements.join(", ");
  return (
    <div className="columns">
      <Section title={t("subscription.title")}>
        <Facts
          facts={[
            [t("subscription.entitlements"), shown || t("none")],
            [
              t("subscription.externalId"),
              externalId ? (
                <code key="id" className={styles.exact} dir="ltr">
                  {externalId}
                </code>
              ) : (
                t("none")
              ),
            ],
          ]}
        />
      </Section>
      {isAdmin && (
        <Section title={t("subscription.change")}>
          <GuardedForm
            id={`entitlements:${id}`}
            action={editEntitlementsAction}
            values={{ account: id, shown }}
            showsState
          >
            <Field
              key={shown}
              name="entitlements"
              label={t("subscription.entitlements")}
              hint={t("subscription.hint")}
              defaultValue={shown}
              autoCapitalize="none"
              autoComplete="off"
              spellCheck={false}
              dir="ltr"
            />
            <Submit className="button secondary">{t("subscription.submit")}</Submit>
          </GuardedForm>
        </Section>
      )}
    </div>
  );
}
