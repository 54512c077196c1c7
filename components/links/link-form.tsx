import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import type { Context } from "#lib/model/context";
import type { FormAction } from "#lib/web/form-state";
import { CarriedEmail } from "@/components/sign-in/carried-email";
import { OutboxLink } from "@/components/sign-in/outbox-link";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";

interface Props {
  ctx: Context;
  action: FormAction;
  returnTo: string;
  email?: string;
  sends?: "link" | "code";
}

/** Asks for the e-mail address to mail a link or a sign-in code to. */
export async function LinkForm({ ctx, action, returnTo, email, sends = "link" }: Props) {
  const t = await getTranslations();
  if (!ctx.senders.mail) return <Notice>{t("links.noMail", { contact: ctx.config.SUPPORT_CONTACT })}</Notice>;
  return (
    <>
      <Form action={action} values={{ returnTo }}>
        <Field
          name="email"
          type="email"
          label={t("signIn.email")}
          defaultValue={email && readableEmail(email)}
          autoComplete="email"
          autoFocus
          required
        />
        <CarriedEmail />
        <Submit>{t(sends === "code" ? "signInCode.send" : "links.send")}</Submit>
      </Form>
      {sends === "link" && <OutboxLink ctx={ctx} />}
    </>
  );
}
