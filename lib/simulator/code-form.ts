import type { FormState } from "#lib/web/form-state";
import { askForCode } from "#lib/web/sign-in-code-forms";
import { profileOf } from "./open-scene.ts";
import type { SceneForm } from "./request.ts";

/** A sandbox takes the tester's e-mail address as typed, and joins the real sign-in straight after it. */
export async function askForTestersCode(form: SceneForm): Promise<FormState> {
  const { email } = (await profileOf(form.scene)).account;
  return askForCode(form, { email, returnTo: form.fields.returnTo });
}
