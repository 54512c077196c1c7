import { getTranslations } from "next-intl/server";
import type { WaitingPrompt } from "#lib/mfa/pipeline/push-prompts";
import type { FormAction } from "#lib/web/form-state";
import { CodeField } from "@/components/mfa/answer-form";
import { EmailAddress } from "@/components/ui/email-address";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Moment } from "@/components/ui/moment";
import { Facts } from "@/components/ui/page";

interface Props {
  email: string;
  phoneId: string;
  prompt: WaitingPrompt;
  action: FormAction;
}

export async function PromptForm({ email, phoneId, prompt, action }: Props) {
  const t = await getTranslations();
  const { sessionId, promptId, browser, place, sentAt } = prompt;
  return (
    <Form action={action} values={{ phoneId, sessionId, promptId }}>
      <Facts
        facts={[
          [t("approver.account"), <EmailAddress key="email" email={email} />],
          [t("approver.browser"), browser || t("site.unknownBrowser")],
          [t("approver.place"), place ?? t("site.unknownPlace")],
          [t("approver.time"), <Moment key="at" at={sentAt} />],
        ]}
      />
      <CodeField label={t("approver.number")} hint={t("approver.numberHint")} />
      <Submit name="decision" value="approve">
        {t("approver.approve")}
      </Submit>
      <Submit name="decision" value="deny" className="button secondary">
        {t("approver.deny")}
      </Submit>
    </Form>
  );
}
