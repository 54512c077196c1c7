import { getTranslations } from "next-intl/server";
import type { Context } from "#lib/model/context";
import type { FormAction } from "#lib/web/form-state";
import { isAvailable } from "#lib/web/guard";
import { CarriedAddress } from "@/components/sign-in/carried-address";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";

interface Props {
  ctx: Context;
  action: FormAction;
  returnTo: string;
  email?: string;
}

/** Asks for the address to mail a link to. */
export async function LinkForm({ ctx, action, returnTo, email }: Props) {
  const t = await getTranslations();
  if (!ctx.senders.mail) return <Notice>{t("links.noMail", { contact: ctx.config.SUPPORT_CONTACT })}</Notice>;
  const hasOutbox = !ctx.config.SMTP_URL && (await isAvailable(ctx, "local"));
  return (
    <>
      <Form action={action} values={{ returnTo }}>
        <Field
          name="email"
          type="email"
          label={t("signIn.email")}
          defaultValue={email}
          autoComplete="email"
          autoFocus
          required
        />
        <CarriedAddress />
        <Submit>{t("links.send")}</Submit>
      </Form>
      {hasOutbox && (
        <p className="small">
          <a href="/test/outbox" target="_blank">
            {t("links.outbox")}
          </a>
        </p>
      )}
    </>
  );
}
