import { redirect } from "next/navigation";
import type { Context } from "#lib/model/context";
import type { Submitted } from "#lib/web/form-action";
import type { FormState } from "#lib/web/form-state";
import { runtime } from "#lib/web/handover";
import { requestPath } from "#lib/web/request";
import type { VerificationForm } from "#lib/web/verification-forms";
import { openScene } from "./open-scene.ts";
import { leadTo, scenarioPath, SIMULATOR_PATH } from "./paths.ts";
import { claimSandbox, SANDBOX_SCHEMA, type Sandbox } from "./sandboxes.ts";
import { scenarioNamed, WALK_THROUGH, type ScenarioId } from "./scenarios.ts";
import type { Scene } from "./scene.ts";

export const SANDBOX_COOKIE = "sandbox";

/** Null without a cookie, or when every sandbox is taken. */
export async function requestSandbox(host: Context): Promise<Sandbox | null> {
  const token = host.cookies.get(SANDBOX_COOKIE);
  return token ? claimSandbox(host, await runtime().openSchema(SANDBOX_SCHEMA), token) : null;
}

/** A form posts to the page it is on, so the URL says which scenario is meant. */
async function requestScenario(): Promise<ScenarioId> {
  const [name] = (await requestPath()).slice(SIMULATOR_PATH.length + 1).split(/[/?]/);
  return scenarioNamed(name) ?? WALK_THROUGH;
}

export async function requestScene(host: Context): Promise<Scene | null> {
  const sandbox = await requestSandbox(host);
  return sandbox && openScene(sandbox, await requestScenario());
}

/** A verification form whose `ctx` is the scene's. */
export type SceneForm = VerificationForm & { scene: Scene };

/** Hands a form to `handle` inside the visitor's scene. `handle` never sees the real request's context. */
export function inScene(handle: (form: SceneForm) => Promise<FormState> | FormState) {
  return async ({ ctx: host, t, fields }: Submitted<"simulator">): Promise<FormState> => {
    const scene = await requestScene(host);
    if (!scene) redirect(scenarioPath(await requestScenario()));
    try {
      return await handle({
        scene,
        ctx: scene.ctx,
        t,
        fields,
        path: scenarioPath(scene.scenario),
        leadTo: (destination) => leadTo(scene.scenario, destination),
        onOutcome: (result) =>
          scene.mark(
            result.outcome === "CHALLENGE_READY" ? `sent:${result.factorType}` : `answered:${result.outcome}`,
          ),
      });
    } finally {
      // Next redirects by throwing, and the scene must be saved in that case too.
      await scene.save();
    }
  };
}
