import { redirect } from "next/navigation";
import { pairingsOfPhone } from "#lib/enrolment/approver";
import { ticketToAdd } from "#lib/enrolment/tickets";
import { currentStep } from "#lib/mfa/pipeline/current-step";
import { verifyPath, withQuery } from "#lib/model/paths";
import { wasBegunHere } from "#lib/session/step-up-cookie";
import { openVerification } from "#lib/session/verifications";
import { stepUpDetour } from "#lib/sign-in/sso/step-up-detour";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import type { VerificationEndpoints } from "@/components/mfa/endpoints";
import { VerificationScreen } from "@/components/mfa/verification-screen";
import { answerAction, cancelAction, challengeAction } from "./actions";

export const generateMetadata = titled((t) => t("verify.kicker"));

export default async function VerifyPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const step = await currentStep(ctx);
  if (step.step === "anonymous") redirect("/sign-in");
  if (step.step === "stale" || (step.step === "verified" && !step.justNow)) redirect(step.redirectTo);
  const query = await readQuery(searchParams);
  const visit = await requestVisit();
  const { verificationId } = ctx.visitor;
  const open = visit && openVerification(ctx, visit.session);
  // A step-up is shown only at a URL that holds its id. If this browser did not begin it, the reader goes to the
  // guarded page, which begins a new step-up.
  if (open?.action && open.begunBy && !verificationId) {
    redirect(
      wasBegunHere(ctx, open.id) ? verifyPath(open.id, withQuery("/verify-mfa", query)) : open.returnTo,
    );
  }
  const detour = visit && query.method !== "EMAIL" && stepUpDetour(visit, open);
  if (detour) redirect(verifyPath(verificationId, detour));

  const isOwnPhone = (await pairingsOfPhone(ctx)).some(
    ({ accountId, status }) => accountId === visit?.account.id && status === "active",
  );
  const endpoints: VerificationEndpoints = {
    config: ctx.config,
    path: verifyPath(verificationId),
    verificationId: open?.id,
    email: visit?.account.email,
    statusUrl: verifyPath(verificationId, "/api/mfa/status"),
    timeUrl: "/api/time",
    approverUrl: isOwnPhone ? "/approve" : undefined,
    answer: answerAction,
    challenge: challengeAction,
    cancel: cancelAction,
    leadTo: (destination) => destination,
    ticket: visit && step.step === "verified" ? ticketToAdd(ctx, visit) : undefined,
  };
  return <VerificationScreen endpoints={endpoints} step={step} query={query} />;
}
