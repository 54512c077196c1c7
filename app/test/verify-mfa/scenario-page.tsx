import { redirect } from "next/navigation";
import type { Context } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import { openScene } from "#lib/simulator/open-scene";
import { SIMULATOR_PATH, type Query } from "#lib/simulator/paths";
import { requestSandbox, SANDBOX_COOKIE } from "#lib/simulator/request";
import type { ScenarioId } from "#lib/simulator/scenarios";
import { passedScenarios, viewScene } from "#lib/simulator/view";
import { Closed } from "@/components/simulator/closed";
import type { Actions } from "@/components/simulator/props";
import { Simulator } from "@/components/simulator/simulator";
import * as actions from "./actions";

const ACTIONS: Actions = { ...actions };

export async function scenarioPage(host: Context, scenario: ScenarioId, query: Query) {
  if (!host.cookies.get(SANDBOX_COOKIE)) {
    if (query.cookies === "off") return <Closed why="cookies" scenario={scenario} />;
    redirect(withQuery(`${SIMULATOR_PATH}/start`, { scenario }));
  }
  const sandbox = await requestSandbox(host);
  if (!sandbox) return <Closed why="full" scenario={scenario} />;
  const view = await viewScene(await openScene(sandbox, scenario), query);
  return <Simulator view={view} actions={ACTIONS} passed={await passedScenarios(sandbox)} />;
}
