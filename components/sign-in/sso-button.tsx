import { getTranslations } from "next-intl/server";
import type { Config } from "#lib/platform/config";
import { providerName } from "#lib/sign-in/sso/provider";
import type { FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";

interface Props {
  config: Config;
  action: FormAction;
  returnTo: string;
  /** On a page of its own: the button leads, and the provider is asked to have the reader sign in anew. */
  afresh?: boolean;
}

export async function SsoButton({ config, action, returnTo, afresh }: Props) {
  const provider = providerName(config);
  if (!provider) return null;
  const t = await getTranslations("sso");
  return (
    <Form action={action} values={{ returnTo, afresh: afresh ? "1" : undefined }}>
      <Submit className={afresh ? "button" : "button secondary"}>{t("continue", { provider })}</Submit>
    </Form>
  );
}
