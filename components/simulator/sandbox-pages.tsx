import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { interruptedForm } from "#lib/mfa/step-up/access";
import { hasRole, usesConsole } from "#lib/model/roles";
import type { Visit } from "#lib/model/session";
import { trustedDevices } from "#lib/self-service/devices";
import { leadTo, type Query } from "#lib/simulator/paths";
import { SCENARIOS } from "#lib/simulator/scenarios";
import type { GuardedPage } from "#lib/simulator/screen";
import { HEADLINE_FORM } from "#lib/simulator/stage-forms";
import { SessionFacts } from "@/components/mfa/session-facts";
import { SignInReason } from "@/components/sign-in/sign-in-reason";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Facts, Page } from "@/components/ui/page";
import type { ViewProps } from "./props";

type PageProps = ViewProps & { visit: Visit };

export const SANDBOX_PAGES: Record<GuardedPage, (props: PageProps) => Promise<ReactNode>> = {
  "/dashboard": DashboardPage,
  "/account/security": SecurityPage,
  "/newsroom": NewsroomPage,
  "/admin": AdminPage,
  "/admin/consent": ConsentPage,
};

export async function SignInPage({ view, actions, query }: ViewProps & { query: Query }) {
  const { firstStep } = SCENARIOS[view.scene.scenario];
  const t = await getTranslations();
  return (
    <Page kicker={t("simulator.sandbox")} title={t("site.nav.signIn")} lede={t("simulator.signIn")}>
      <SignInReason query={query} />
      <Form action={actions.signInAction} values={{ returnTo: query.returnTo }}>
        <Submit>{t("site.nav.signIn")}</Submit>
      </Form>
      {firstStep === "code" && (
        <Form action={actions.askCodeAction} values={{ returnTo: query.returnTo }}>
          <Submit className="button secondary">{t("signInCode.send")}</Submit>
        </Form>
      )}
      {firstStep === "passkey" && (
        <Form action={actions.passkeyAction} values={{ returnTo: query.returnTo }}>
          <Submit className="button secondary">{t("passkeys.signIn")}</Submit>
        </Form>
      )}
    </Page>
  );
}

interface FrameProps extends PageProps {
  title: string;
  lede?: string;
  children?: ReactNode;
}

/** The frame of a signed-in page, with links to the other signed-in pages. */
async function SignedIn({ view: { scene, screen }, actions, visit, title, lede, children }: FrameProps) {
  const t = await getTranslations();
  const { role } = visit.account;
  const links = [
    { page: "/dashboard", name: "dashboard", open: true },
    { page: "/account/security", name: "security", open: true },
    { page: "/newsroom", name: "newsroom", open: hasRole(role, "editor") },
    { page: "/admin", name: "admin", open: usesConsole(role) },
  ] as const;
  return (
    <Page kicker={t("simulator.sandbox")} title={title} lede={lede}>
      {children}
      <div className="row">
        {links
          .filter(({ page, open }) => open && page !== screen.page)
          .map(({ page, name }) => (
            <a key={page} href={leadTo(scene.scenario, page)}>
              {t(`site.nav.${name}`)}
            </a>
          ))}
      </div>
      <Form action={actions.signInAgainAction}>
        <Submit className="button secondary">{t("simulator.signInAgain")}</Submit>
      </Form>
    </Page>
  );
}

async function DashboardPage(props: PageProps) {
  const t = await getTranslations("simulator.dashboard");
  return (
    <SignedIn {...props} title={t("title")} lede={t("lede")}>
      <SessionFacts session={props.visit.session} />
    </SignedIn>
  );
}

async function SecurityPage(props: PageProps) {
  const t = await getTranslations();
  const trusted = await trustedDevices(props.view.scene.ctx, props.visit);
  const devices = trusted.map(({ browser, place }) => [browser, place].filter(Boolean).join(", ")).join("; ");
  return (
    <SignedIn {...props} title={t("site.nav.security")}>
      <Form action={props.actions.renewCodesAction}>
        <Submit>{t("verify.verified.newCodes")}</Submit>
      </Form>
      <Facts facts={[[t("simulator.security.trusted"), devices || t("simulator.none")]]} />
      <Form action={props.actions.forgetDevicesAction}>
        {devices && <Submit>{t("simulator.security.forget")}</Submit>}
      </Form>
    </SignedIn>
  );
}

async function NewsroomPage(props: PageProps) {
  const t = await getTranslations();
  const { ctx, state } = props.view.scene;
  const parked = interruptedForm(ctx, props.visit, HEADLINE_FORM);
  return (
    <SignedIn {...props} title={t("site.nav.newsroom")} lede={t("simulator.newsroom.lede")}>
      <Facts facts={[[t("simulator.newsroom.current"), state.headline ?? t("simulator.none")]]} />
      <Form action={props.actions.publishAction} parked={parked}>
        <Field name="headline" label={t("simulator.newsroom.headline")} autoComplete="off" required />
        <Submit>{t("simulator.newsroom.publish")}</Submit>
      </Form>
    </SignedIn>
  );
}

async function AdminPage(props: PageProps) {
  const t = await getTranslations("simulator.admin");
  return <SignedIn {...props} title={t("title")} lede={t("lede")} />;
}

async function ConsentPage(props: PageProps) {
  const t = await getTranslations("admin.consent");
  return (
    <SignedIn {...props} title={t("title")} lede={t("lede")}>
      <Form action={props.actions.consentAction}>
        <Submit>{t("accept")}</Submit>
      </Form>
    </SignedIn>
  );
}
