import { removableAsLost } from "#lib/enrolment/replace-factor";
import { holdsTicket } from "#lib/enrolment/tickets";
import { currentStep, type VerifiedStep, type VerifyingStep } from "#lib/mfa/pipeline/current-step";
import { lacks, type SessionAccess } from "#lib/mfa/step-up/access";
import type { Method } from "#lib/model/factor-types";
import { DEFAULT_DESTINATION, SIGN_IN_REASONS, signInPath } from "#lib/model/paths";
import type { SensitiveAction } from "#lib/model/sensitive-actions";
import type { Visit } from "#lib/model/session";
import { currentVisit } from "#lib/session/load";
import { readCodeFlow, type CodeFlow } from "#lib/sign-in/code/flow";
import { RECOVERY_PAGES, SANDBOX_PAGES, type RecoveryPage, type SandboxPage } from "./pages.ts";
import { queryFor, type Query } from "./paths.ts";
import { SCENARIOS } from "./scenarios.ts";
import type { Mark } from "./scene-state.ts";
import type { Scene } from "./scene.ts";
import { beginSceneStepUp } from "./step-up.ts";

export type GuardedPage = Exclude<SandboxPage, "/sign-in" | "/sign-in/code">;

/** What the simulated browser shows. */
export type Screen =
  | { page: "/verify-mfa"; step: VerifyingStep | VerifiedStep; query: Query }
  | { page: "/sign-in"; query: Query }
  | { page: "/sign-in/code"; flow: CodeFlow }
  | { page: RecoveryPage; query: Query }
  | { page: GuardedPage; visit: Visit };

const ACCESS: Record<GuardedPage, SessionAccess> = {
  "/dashboard": "signed-in",
  "/account/security": "own-security",
  "/newsroom": "view-newsroom",
  "/admin": "view-admin",
  "/admin/consent": "admin-consent",
};

/** Follows the redirects that the real site would make, by its own access rules. */
export async function screenFor(scene: Scene, query: Query): Promise<Screen> {
  const { ctx } = scene;
  const goTo = (destination: string) => screenFor(scene, queryFor(destination));
  const page = SANDBOX_PAGES.find((each) => each === query.page);
  const home = SCENARIOS[scene.scenario].destination ?? DEFAULT_DESTINATION;

  const recoveryPage = RECOVERY_PAGES.find((each) => each === query.page);
  if (recoveryPage)
    return (await opens(scene, recoveryPage, query)) ? { page: recoveryPage, query } : goTo(home);

  if (!page) {
    const step = await currentStep(ctx);
    if (step.step === "anonymous") return goTo(signInPath(home));
    if (step.step === "stale") return goTo(step.redirectTo);
    return step.step === "verified" && !step.justNow ? goTo(home) : { page: "/verify-mfa", step, query };
  }

  if (page === "/sign-in/code") {
    const flow = await readCodeFlow(ctx);
    return flow ? { page, flow } : goTo("/verify-mfa");
  }

  const visit = await currentVisit(ctx);
  if (page === "/sign-in") return visit?.session.state === "full" ? goTo(home) : { page, query };
  if (!visit) return goTo(signInPath(page));
  switch (lacks(ctx, visit, ACCESS[page])) {
    case null:
      return { page, visit };
    case "consent":
      return goTo("/admin/consent");
    case "step-up":
      await beginSceneStepUp(scene, visit, { action: ACCESS[page] as SensitiveAction, returnTo: page });
      return goTo("/verify-mfa");
    case "second-factor":
      return goTo("/verify-mfa");
    default:
      return goTo(DEFAULT_DESTINATION);
  }
}

async function opens({ ctx }: Scene, page: RecoveryPage, { ticket }: Query): Promise<boolean> {
  if (page.startsWith("/recover")) return true;
  const visit = await currentVisit(ctx);
  if (!visit) return false;
  return page.endsWith("/remove")
    ? removableAsLost(ctx, visit, ticket).length > 0
    : holdsTicket(ctx, visit, "add", ticket);
}

/** The device that is needed on a page other than the verification screen. */
export function deviceForPage({ page }: Screen) {
  if (page === "/account/security/replace") return "TOTP";
  return page === "/recover" || page === "/sign-in/code" ? "EMAIL" : undefined;
}

/** The method whose form is on the screen, or behind the list that is. */
export function methodOn(screen: Screen): Method | undefined {
  if (screen.page !== "/verify-mfa" || screen.step.step !== "verifying") return undefined;
  const methods = screen.step.offers.map(({ factorType }) => factorType);
  return methods.find((method) => method === screen.query.method) ?? methods[0];
}

/** What a tester has seen by looking at this screen. */
export function marksOf({ ctx }: Scene, screen: Screen, lockouts: number): Mark[] {
  if (screen.page === "/sign-in") {
    const reason = SIGN_IN_REASONS.find((each) => each === screen.query.reason);
    return reason ? [`sent-back:${reason}`] : [];
  }
  if (screen.page !== "/verify-mfa") return [`shown:${screen.page}`];
  const { step, query } = screen;
  if (step.step === "verified") {
    const { recoveryCodesLeft = Infinity } = step;
    return recoveryCodesLeft <= ctx.config.MFA_RECOVERY_WARNING ? ["shown:few-codes"] : [];
  }
  if (step.lockedSeconds > 0) return [];
  const marks: Mark[] = lockouts > 0 ? ["shown:unlocked"] : [];
  if (step.offers[0] && step.secondFactorReasons.length === 0)
    marks.push(`offered:${step.offers[0].factorType}`);
  if (query.show === "methods" || query.show === "lost" || query.show === "clock")
    marks.push(`shown:${query.show}`);
  return marks;
}
