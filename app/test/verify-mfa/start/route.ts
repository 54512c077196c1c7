import { withQuery } from "#lib/model/paths";
import { randomToken } from "#lib/platform/keys";
import { LONG_LIVED_SECONDS } from "#lib/session/cookies";
import { scenarioPath, SIMULATOR_PATH } from "#lib/simulator/paths";
import { SANDBOX_COOKIE } from "#lib/simulator/request";
import { scenarioNamed, WALK_THROUGH } from "#lib/simulator/scenarios";
import { route } from "#lib/web/json-route";

const goTo = (location: string) => new Response(null, { status: 303, headers: { location } });

/** A page cannot set a cookie, so a first visit passes here twice: to get the cookie, then to show that it was kept. */
export const GET = route("simulator", ({ ctx: { cookies } }, request) => {
  const query = new URL(request.url).searchParams;
  const scenario = scenarioNamed(query.get("scenario")) ?? WALK_THROUGH;
  if (cookies.get(SANDBOX_COOKIE)) return goTo(scenarioPath(scenario));
  if (query.has("given")) return goTo(withQuery(scenarioPath(scenario), { cookies: "off" }));
  cookies.set(SANDBOX_COOKIE, randomToken(), LONG_LIVED_SECONDS);
  return goTo(withQuery(`${SIMULATOR_PATH}/start`, { scenario, given: "1" }));
});
