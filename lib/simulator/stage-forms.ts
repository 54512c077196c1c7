import { redirect } from "next/navigation";
import { changeAccount } from "#lib/accounts/change";
import { insertFactor } from "#lib/accounts/factors";
import { giveConsent } from "#lib/admin/consent";
import { relyingParty } from "#lib/mfa/factors/security-key";
import { authorise, type SessionAccess } from "#lib/mfa/step-up/access";
import { consume } from "#lib/mfa/step-up/grants";
import type { SensitiveAction } from "#lib/model/sensitive-actions";
import type { Visit } from "#lib/model/session";
import { forgetDevices } from "#lib/self-service/devices";
import { currentVisit } from "#lib/session/load";
import { signOut } from "#lib/session/sign-out";
import { FORM_FIELD, problem, type FormState } from "#lib/web/form-state";
import { requestChallenge, submitAnswer } from "#lib/web/verification-forms";
import { passFirstStep } from "./open-scene.ts";
import type { SandboxPage } from "./pages.ts";
import { issueRecoveryCodes } from "./recovery-codes.ts";
import type { SceneForm } from "./request.ts";
import { signChallenge } from "./software-key.ts";
import { beginSceneStepUp } from "./step-up.ts";

export const HEADLINE_FORM = "headline";
const MAX_HEADLINE_LENGTH = 120;

/** The bench's key takes the browser's part in a WebAuthn ceremony. Every other answer goes in as it is. */
export async function answer(form: SceneForm): Promise<FormState> {
  const { scene, ctx, fields } = form;
  if (fields.factorType !== "WEBAUTHN") return submitAnswer(form);
  const begun = await requestChallenge(form);
  if (!begun.data) return begun;
  scene.edit(({ key }) => key.counter++);
  const expected = {
    ...relyingParty(ctx.config),
    challenge: (begun.data as { challenge: string }).challenge,
  };
  const assertion = signChallenge(scene.state.key, expected, scene.state.conditions.key);
  return submitAnswer({ ...form, fields: { ...fields, credential: JSON.stringify(assertion) } });
}

export async function signIn({ scene, fields, path, leadTo }: SceneForm): Promise<FormState> {
  const result = await passFirstStep(scene, fields.returnTo);
  redirect("redirectTo" in result ? leadTo(result.redirectTo) : path);
}

export async function signInAgain(form: SceneForm): Promise<FormState> {
  await signOut(form.ctx);
  return signIn(form);
}

export async function publishHeadline(form: SceneForm): Promise<FormState> {
  const { scene, ctx, t, fields } = form;
  const headline = fields.headline?.trim();
  if (!headline || headline.length > MAX_HEADLINE_LENGTH) {
    return problem(t("simulator.newsroom.badHeadline", { max: MAX_HEADLINE_LENGTH }), "headline");
  }
  const { session } = await admit(form, "edit-article", "/newsroom", HEADLINE_FORM);
  const isResumed = Boolean(fields[FORM_FIELD.resume]);
  if (!(await consume(ctx, session, { form: HEADLINE_FORM, isResumed }))) return {};
  await changeAccount(ctx, scene.accountId, ({ audit }) => audit({ outcome: "ARTICLE_CHANGED" }));
  scene.edit((state) => (state.headline = headline));
  return { tone: "success", message: t("simulator.newsroom.published") };
}

export async function acknowledge(form: SceneForm): Promise<FormState> {
  await giveConsent(form.ctx, (await admit(form, "admin-consent", "/admin")).session);
  redirect(form.leadTo("/admin"));
}

export async function renewRecoveryCodes(form: SceneForm): Promise<FormState> {
  const { scene, ctx, t } = form;
  await admit(form, "change-factors", "/account/security");
  const factor = await issueRecoveryCodes(scene);
  await changeAccount(ctx, scene.accountId, async (change) => {
    await change.tx.factor.deleteMany({ where: { accountId: scene.accountId, type: "RECOVERY_CODE" } });
    await insertFactor(ctx, change, factor);
    change.changes.endTrust = true;
    change.audit({ outcome: "RECOVERY_CODES_ISSUED", factorType: "RECOVERY_CODE" });
    change.notify({ kind: "recovery-codes-replaced" });
  });
  return { tone: "success", message: t("simulator.security.renewed") };
}

export async function endTrust(form: SceneForm): Promise<FormState> {
  await forgetDevices(form.ctx, await admit(form, "own-security", "/account/security"));
  return { tone: "success", message: form.t("simulator.security.forgotten") };
}

/** The real access rule for a form on `page`. With `parkAs`, a step-up keeps what was typed. */
async function admit(
  { scene, ctx, fields, path, leadTo }: SceneForm,
  access: SessionAccess,
  page: SandboxPage,
  parkAs?: string,
): Promise<Visit> {
  const visit = await currentVisit(ctx);
  const lack = await authorise(ctx, visit, access);
  if (visit && !lack) return visit;
  if (!visit || lack !== "step-up") redirect(leadTo(page));
  const park = parkAs ? { form: parkAs, fields } : undefined;
  const cancelTo = parkAs && page;
  await beginSceneStepUp(scene, visit, { action: access as SensitiveAction, returnTo: page, cancelTo, park });
  redirect(path);
}
