import { SECOND } from "#lib/platform/time";
import { SKEWS } from "#lib/simulator/conditions";
import { requestScene } from "#lib/simulator/request";
import { route } from "#lib/web/json-route";

/** We cannot set the browser's clock wrong, so we shift the server's time in the opposite direction. */
export const GET = route("simulator", async ({ ctx }) => {
  const skew = (await requestScene(ctx))?.state.conditions.skew ?? "exact";
  return Response.json({ now: ctx.now() - SKEWS[skew] * SECOND });
});
