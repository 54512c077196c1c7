import { getTranslations } from "next-intl/server";
import type { Fields, FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Page } from "@/components/ui/page";

interface Props {
  title: string;
  consequence: string;
  submit: string;
  id: string;
  action: FormAction;
  values?: Fields;
}

/** Asks the reader to confirm a change that cannot be undone. */
export async function Confirmation({ title, consequence, submit, ...form }: Props) {
  const t = await getTranslations();
  return (
    <Page kicker={t("securityPage.title")} title={title} lede={consequence}>
      <GuardedForm {...form}>
        <Submit>{submit}</Submit>
      </GuardedForm>
      <a className="button secondary" href="/account/security">
        {t("recovery.confirm.keep")}
      </a>
    </Page>
  );
}
