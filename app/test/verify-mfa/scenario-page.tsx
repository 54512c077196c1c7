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
import {
  answerAction,
  askCodeAction,
  resendCodeAction,
  submitCodeAction,
  cancelAction,
  challengeAction,
  conditionsAction,
  consentAction,
  endOutageAction,
  forgetDevicesAction,
  passkeyAction,
  phoneAction,
  publishAction,
  recoverAction,
  startRecoveryAction,
  cancelRecoveryAction,
  beginAppAction,
  confirmAppAction,
  removeLostAction,
  renewCodesAction,
  resetAction,
  signInAction,
  signInAgainAction,
  travelAction,
} from "./actions";

const ACTIONS: Actions = {
  answer: answerAction,
  askCode: askCodeAction,
  resendCode: resendCodeAction,
  submitCode: submitCodeAction,
  cancel: cancelAction,
  challenge: challengeAction,
  conditions: conditionsAction,
  consent: consentAction,
  endOutage: endOutageAction,
  forgetDevices: forgetDevicesAction,
  passkey: passkeyAction,
  phone: phoneAction,
  publish: publishAction,
  recover: recoverAction,
  startRecovery: startRecoveryAction,
  cancelRecovery: cancelRecoveryAction,
  beginApp: beginAppAction,
  confirmApp: confirmAppAction,
  removeLost: removeLostAction,
  renewCodes: renewCodesAction,
  reset: resetAction,
  signIn: signInAction,
  signInAgain: signInAgainAction,
  travel: travelAction,
};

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
