import { getTranslations } from "next-intl/server";
import type { SsoProvider } from "#lib/platform/sso-providers";
import type { FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import styles from "./sign-in.module.css";

interface Props {
  providers: SsoProvider[];
  action: FormAction;
  returnTo: string;
  /** Asks the provider to have the reader sign in again. The buttons are then drawn as the page's main buttons. */
  afresh?: boolean;
}

export async function SsoButtons({ providers, action, returnTo, afresh }: Props) {
  if (providers.length === 0) return null;
  const t = await getTranslations("sso");
  return (
    <Form
      action={action}
      values={{ returnTo, afresh: afresh ? "1" : undefined }}
      className={`stack ${styles.providers}`}
    >
      {providers.map(({ id, name }) => (
        <Submit key={id} name="provider" value={id} className={afresh ? "button" : "button secondary"}>
          {t("continue", { provider: name })}
        </Submit>
      ))}
    </Form>
  );
}
