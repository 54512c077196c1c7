import { redirect } from "next/navigation";
import { readSixDigits } from "#lib/mfa/factors/normalise";
import { answerPrompt, waitingPrompts } from "#lib/mfa/pipeline/push-prompts";
import { activeOfType } from "#lib/model/holdings";
import { SECOND } from "#lib/platform/time";
import { problem, type FormState } from "#lib/web/form-state";
import { conditionsSchema, JUMPS, namesIn } from "./conditions.ts";
import { discardScene, profileOf } from "./open-scene.ts";
import type { SceneForm } from "./request.ts";

export function setConditions({ scene, t, fields }: SceneForm): FormState {
  const chosen = conditionsSchema.partial().safeParse(fields).data;
  if (!chosen) return problem(t("outcomes.INVALID_FORMAT.request"));
  scene.edit(({ conditions }) => Object.assign(conditions, chosen));
  return {};
}

export function travel({ scene, t, fields }: SceneForm): FormState {
  const jump = namesIn(JUMPS).find((name) => name === fields.jump);
  if (!jump) return problem(t("outcomes.INVALID_FORMAT.request"));
  scene.edit((state) => (state.offsetMs += JUMPS[jump] * SECOND));
  return {};
}

/** The browser calls this after it has made one request fail, as the tester asked. */
export function endOutage({ scene }: SceneForm): FormState {
  scene.edit(({ conditions }) => (conditions.nextRequestFails = false));
  scene.mark("request-failed");
  return {};
}

export async function answerOnPhone({ scene, ctx, t, fields }: SceneForm): Promise<FormState> {
  const number = readSixDigits(fields.number);
  const denies = fields.decision === "deny";
  if (!denies && !number) return problem(t("outcomes.INVALID_FORMAT.code"), "number");
  const [phone] = activeOfType(await profileOf(scene), "PUSH");
  const prompt = (await waitingPrompts(ctx, scene.accountId)).find(
    ({ promptId }) => promptId === fields.promptId,
  );
  if (phone && prompt) {
    const reply =
      number && !denies ? ({ decision: "approve", number } as const) : ({ decision: "deny" } as const);
    await answerPrompt(ctx, phone, { ...prompt, ...reply });
  }
  return {};
}

export async function reset({ scene, path }: SceneForm): Promise<FormState> {
  await discardScene(scene);
  redirect(path);
}
