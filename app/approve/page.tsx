import type { Metadata } from "next";
import { getTranslations } from "next-intl/server";
import { readableEmail } from "#lib/accounts/email-address";
import { vapidKeys } from "#lib/delivery/push-services";
import { approverView, viewMark } from "#lib/enrolment/approver";
import { safePath } from "#lib/model/paths";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { Notifications } from "@/components/approver/notifications";
import { PairingCodeForm } from "@/components/approver/pairing-code-form";
import { PromptForm } from "@/components/approver/prompt-form";
import { PromptWatcher } from "@/components/approver/prompt-watcher";
import { RecoveriesOnPhone } from "@/components/recovery/recovery-notice";
import { Announcement } from "@/components/ui/announcement";
import { Notice } from "@/components/ui/notice";
import { Page, Section } from "@/components/ui/page";
import { answerAction, subscribeAction } from "./actions";

const RESULTS = ["approved", "denied", "wrong-number", "gone"] as const;

export async function generateMetadata(): Promise<Metadata> {
  const t = await getTranslations("approver");
  return { title: t("title"), manifest: "/approve/manifest.webmanifest" };
}

export default async function ApproverPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [t, query, view] = await Promise.all([
    getTranslations("approver"),
    readQuery(searchParams),
    approverView(ctx),
  ]);
  if (view.length === 0)
    return (
      <Page kicker={t("title")} title={t("unpaired.title")} lede={t("unpaired.lede")}>
        <PairingCodeForm />
      </Page>
    );

  const isAsked = view.some(({ prompts }) => prompts.length > 0);
  // The answer to an earlier prompt must not be read as the answer to this one.
  const result = isAsked ? undefined : RESULTS.find((each) => each === query.result);
  // This same browser may be the one that is signing in, or whose step-up was just refused.
  const isSigningIn = (await requestVisit())?.session.state === "partial";
  const wayBack = isSigningIn ? "/verify-mfa" : query.returnTo && safePath(query.returnTo);
  return (
    <Page kicker={t("title")} title={t(isAsked ? "asked" : "idle")}>
      <PromptWatcher mark={viewMark(view)} />
      <RecoveriesOnPhone ctx={ctx} accountIds={view.flatMap(({ accountId }) => accountId ?? [])} />
      {result && (
        <Announcement tone={result === "approved" || result === "denied" ? "success" : "error"}>
          {t(`results.${result}`)}
        </Announcement>
      )}
      {wayBack && !isAsked && (
        <a className="button" href={wayBack}>
          {t("backToVerification")}
        </a>
      )}
      {view.map(({ email, phoneId, prompts }) =>
        phoneId && prompts.length > 0 ? (
          prompts.map((prompt) => (
            <PromptForm
              key={prompt.promptId}
              email={readableEmail(email)}
              phoneId={phoneId}
              prompt={prompt}
              action={answerAction}
            />
          ))
        ) : (
          <Notice key={email}>{t(phoneId ? "paired" : "pending", { email: readableEmail(email) })}</Notice>
        ),
      )}
      <Section title={t("notifications.title")}>
        <Notifications
          publicKey={vapidKeys(ctx.keys).publicKey}
          save={subscribeAction}
          texts={{
            on: t("notifications.on"),
            off: t("notifications.off"),
            turnOn: t("notifications.turnOn"),
            blocked: t("notifications.blocked"),
            failed: t("notifications.failed"),
            unsupported: t("notifications.unsupported"),
          }}
        />
        <p className="small">{t("notifications.install")}</p>
      </Section>
      {!isAsked && (
        <details>
          <summary>{t("code.another")}</summary>
          <PairingCodeForm />
        </details>
      )}
    </Page>
  );
}
