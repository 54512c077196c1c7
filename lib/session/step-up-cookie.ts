// This cookie lists the step-ups that a form or a program began in this browser, as keyed hashes of their ids.
// Someone with a copy of the cookies can begin a step-up too, but cannot add it to the owner's list.
import type { Context } from "#lib/model/context";
import { PARTIAL_COOKIE_SECONDS } from "./cookies.ts";

const COOKIE = "step-ups";
export const KEPT_STEP_UPS = 10;

const listed = ({ cookies }: Context) => cookies.get(COOKIE)?.split(".") ?? [];
const hashOf = ({ keys }: Context, id: string) => keys.hash("step-up-mark", id).slice(0, 22);

export const hasStepUpCookie = (ctx: Context) => listed(ctx).length > 0;

export const wasBegunHere = (ctx: Context, id: string) => listed(ctx).includes(hashOf(ctx, id));

export function noteBegunHere(ctx: Context, id: string): void {
  const kept = [hashOf(ctx, id), ...listed(ctx)].slice(0, KEPT_STEP_UPS);
  ctx.cookies.set(COOKIE, kept.join("."), PARTIAL_COOKIE_SECONDS);
}
