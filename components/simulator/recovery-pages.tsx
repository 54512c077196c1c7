import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { pendingOf } from "#lib/enrolment/pending";
import { removableAsLost } from "#lib/enrolment/replace-factor";
import type { RecoveryPage } from "#lib/simulator/pages";
import { leadTo, type Query } from "#lib/simulator/paths";
import { CodeField } from "@/components/mfa/answer-form";
import { CancelScreen, StartScreen } from "@/components/recovery/link-screens";
import { AddNewScreen, RemoveLostScreen } from "@/components/recovery/replace-screens";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Page } from "@/components/ui/page";
import type { ViewProps } from "./props";

type Props = ViewProps & { query: Query };

const linkProps = ({ view: { scene }, query }: Props) => ({
  ctx: scene.ctx,
  query,
  leadTo: (destination: string) => leadTo(scene.scenario, destination),
});

export const RECOVERY_PAGES: Record<RecoveryPage, (props: Props) => ReactNode | Promise<ReactNode>> = {
  "/recover": RecoverPage,
  "/recover/start": (props) => (
    <StartScreen {...linkProps(props)} action={props.actions.startRecoveryAction} />
  ),
  "/recover/cancel": (props) => (
    <CancelScreen {...linkProps(props)} action={props.actions.cancelRecoveryAction} />
  ),
  "/account/security/replace": NewAppPage,
  "/account/security/replace/remove": RemovePage,
};

async function RecoverPage({ view: { scene }, actions }: Props) {
  const t = await getTranslations();
  return (
    <Page kicker={t("simulator.sandbox")} title={t("recovery.title")} lede={t("simulator.signIn")}>
      <Form action={actions.recoverAction}>
        <Submit>{t("recovery.submit")}</Submit>
      </Form>
      <a href={leadTo(scene.scenario, "/verify-mfa")}>{t("verify.back")}</a>
    </Page>
  );
}

async function NewAppPage({
  view: { scene, profile, session },
  actions,
  query: { ticket, replacing },
}: Props) {
  if (!session) return null;
  const t = await getTranslations("enrolment");
  const values = { ticket, replacing };
  if (pendingOf(scene.ctx, profile, session.id, "TOTP")) {
    return (
      <Page title={t("add.TOTP.title")}>
        <Form action={actions.confirmAppAction} values={values}>
          <CodeField label={t("setUp.totp.code")} autoFocus={false} />
          <Submit>{t("setUp.confirm")}</Submit>
        </Form>
      </Page>
    );
  }
  return (
    <AddNewScreen ctx={scene.ctx} visit={{ ...profile, session }}>
      <Form action={actions.beginAppAction} values={values}>
        <Submit>{t("add.TOTP.title")}</Submit>
      </Form>
    </AddNewScreen>
  );
}

function RemovePage({ view: { scene, profile, session }, actions, query: { ticket, replacing } }: Props) {
  return (
    session && (
      <RemoveLostScreen
        ctx={scene.ctx}
        account={profile.account}
        factors={removableAsLost(scene.ctx, { ...profile, session }, ticket)}
        lostType={replacing}
        action={actions.removeLostAction}
        values={{ ticket }}
        keepPath={leadTo(scene.scenario, "/dashboard")}
      />
    )
  );
}
