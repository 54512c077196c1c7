import { headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { changeSignInDestination } from "#lib/mfa/pipeline/destination";
import { setUpPath } from "#lib/mfa/pipeline/offers";
import { authorise, isSingleUse, type Lack, type SessionAccess } from "#lib/mfa/step-up/access";
import { beginStepUp, type StepUpRequest } from "#lib/mfa/step-up/begin";
import type { Context } from "#lib/model/context";
import { signInPath, verifyPath, withQuery } from "#lib/model/paths";
import type { SensitiveAction } from "#lib/model/sensitive-actions";
import type { Visit } from "#lib/model/session";
import { HEADER } from "./handover.ts";
import { requestContext, requestPath, requestVisit } from "./request.ts";

/**
 * Access that needs no session. "local" requires local mode, and a request from this machine through no proxy.
 * "simulator" requires local mode or SIMULATOR_ENABLED. Both answer 404 otherwise.
 */
export type OpenAccess = "public" | "local" | "simulator";
export type Access = OpenAccess | SessionAccess;

export type Admitted<A extends Access> = { ctx: Context } & (A extends SessionAccess
  ? { visit: Visit }
  : unknown);

export function isOpenAccess(access: Access): access is OpenAccess {
  return access === "public" || access === "local" || access === "simulator";
}

export async function isAvailable({ config }: Context, access: OpenAccess): Promise<boolean> {
  if (access === "local") return config.mode === "local" && (await headers()).get(HEADER.direct) === "1";
  return access === "public" || config.mode === "local" || config.SIMULATOR_ENABLED;
}

/**
 * The first line of every page, and of any handler that a browser navigates to. A visitor who lacks the access is
 * redirected to where they can get it.
 */
export async function guard<A extends Access>(access: A, detour?: Detour): Promise<Admitted<A>> {
  const ctx = await requestContext();
  if (isOpenAccess(access)) {
    if (!(await isAvailable(ctx, access))) notFound();
    return { ctx } as Admitted<A>;
  }
  if (isSingleUse(access)) await refusePrefetch();
  const visit = await requestVisit();
  const lack = await authorise(ctx, visit, access);
  if (lack) redirect(await remedy(ctx, lack, access, detour ?? { returnTo: await requestPath() }));
  return { ctx, visit } as Admitted<A>;
}

export type Detour = Omit<StepUpRequest, "action"> & { returnTo: string };

/** The URL where a visitor can get what they lack. For a step-up, this also begins it. */
export async function remedy(
  ctx: Context,
  lack: Lack,
  access: SessionAccess,
  detour: Detour,
): Promise<string> {
  const { returnTo } = detour;
  switch (lack) {
    case "sign-in":
      return signInPath(returnTo);
    case "second-factor":
      if (await isOpenedByReader()) await changeSignInDestination(ctx, returnTo);
      return "/verify-mfa";
    case "set-up":
      return setUpPath(returnTo);
    case "role":
      return "/no-access";
    case "consent":
      return withQuery("/admin/consent", { returnTo });
    case "step-up":
      await refusePrefetch();
      return stepUpPath(ctx, { ...detour, action: access as SensitiveAction });
  }
}

/** Begins a step-up for the tab that asks, and returns the URL to send that tab to. */
export async function stepUpPath(ctx: Context, request: StepUpRequest): Promise<string> {
  const result = await beginStepUp(ctx, { ...request, forTab: true });
  if ("redirectTo" in result) return result.redirectTo;
  return verifyPath("verificationId" in result ? result.verificationId : undefined);
}

const isPrefetch = async () => (await headers()).get("sec-purpose")?.includes("prefetch");

/** A program that probes a page, or a browser that only prefetches it, does not mean to go there. */
const isOpenedByReader = async () =>
  Boolean((await headers()).get("accept")?.includes("text/html")) && !(await isPrefetch());

/** A browser that only prefetches must neither spend a grant nor begin a step-up. */
async function refusePrefetch(): Promise<void> {
  if (await isPrefetch()) notFound();
}
