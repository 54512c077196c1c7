import { getTranslations } from "next-intl/server";
import type { FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";

interface Props {
  action: FormAction;
  values: { account: string; returnTo: string };
}

export async function OtherAccount({ action, values }: Props) {
  const t = await getTranslations("provider.otherAccount");
  return (
    <Form action={action} values={values} className="stack tight">
      <Submit className="button secondary">{t("submit")}</Submit>
      <p className="small">{t("note")}</p>
    </Form>
  );
}
