import { redirect } from "next/navigation";
import { userHandleOf } from "#lib/mfa/factors/key-traits";
import { relyingParty } from "#lib/mfa/factors/security-key";
import { explainRefusal } from "#lib/model/explain-refusal";
import { isRefusal } from "#lib/model/outcomes";
import { beginPasskey } from "#lib/sign-in/passkey/challenge";
import { signInWithPasskey } from "#lib/sign-in/passkey/sign-in";
import { problem, type FormState } from "#lib/web/form-state";
import { askForCode } from "#lib/web/sign-in-code-forms";
import { profileOf } from "./open-scene.ts";
import type { SceneForm } from "./request.ts";
import { signChallenge } from "./software-key.ts";

/** The bench's key takes the browser's part in a passkey sign-in. */
export async function signInByPasskey(form: SceneForm): Promise<FormState> {
  const { scene, ctx, t, fields, path, leadTo } = form;
  const { challenge } = (await beginPasskey(ctx)).options;
  scene.edit(({ key }) => key.counter++);
  const { key, conditions } = scene.state;
  const signed = signChallenge(key, { ...relyingParty(ctx.config), challenge }, conditions.key);
  const credential = {
    ...signed,
    response: { ...signed.response, userHandle: userHandleOf(scene.accountId) },
  };
  const result = await signInWithPasskey(ctx, { credential, returnTo: fields.returnTo });
  if ("redirectTo" in result) redirect(leadTo(result.redirectTo));
  return isRefusal(result) ? problem(explainRefusal(t, result)) : redirect(path);
}

/** In a sandbox the tester types no e-mail address. The real sign-in by code takes over from there. */
export async function askForTestersCode(form: SceneForm): Promise<FormState> {
  const { email } = (await profileOf(form.scene)).account;
  return askForCode(form, { email, returnTo: form.fields.returnTo });
}
