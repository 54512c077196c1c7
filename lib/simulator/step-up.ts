import { beginStepUp, type StepUpRequest } from "#lib/mfa/step-up/begin";
import { hasRunOut, type Visit } from "#lib/model/session";
import { openVerification } from "#lib/session/verifications";
import type { Scene } from "./scene.ts";

/** Begins a step-up in the simulated tab, which keeps the id as a real tab keeps it in its URL. */
export async function beginSceneStepUp({ ctx, edit }: Scene, { session }: Visit, request: StepUpRequest) {
  // Every control on the bench draws the page again, which must not restart that page's step-up.
  const open = openVerification(ctx, session);
  const isLive = open && !hasRunOut(ctx, open);
  if (!request.park && isLive && open.action === request.action && open.returnTo === request.returnTo) return;
  const begun = await beginStepUp(ctx, { ...request, forTab: true });
  if ("verificationId" in begun) edit((state) => (state.verificationId = begun.verificationId));
}
