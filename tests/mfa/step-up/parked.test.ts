import { expect, test } from "vitest";
import { cancel } from "#lib/mfa/pipeline/cancel";
import { verify } from "#lib/mfa/pipeline/verify";
import { authorise } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { parkedFor } from "#lib/mfa/step-up/grants";
import { currentVisit } from "#lib/session/load";
import { resumedFields } from "#lib/web/resumption";
import { atOnce, tally } from "../../support/races.ts";
import { useWorld } from "../../support/world.ts";

const world = useWorld();

async function editorDueForStepUp() {
  const account = await world.account({ role: "editor" });
  const browser = await world.verified(account);
  world.advance(301);
  const session = async () => (await currentVisit(browser)).session;
  return {
    browser,
    park: async (form, fields = { text: form }) =>
      beginStepUp(browser, { action: "edit-article", park: { form, fields } }),
    parked: async (form) => parkedFor(browser, await session(), form),
    stepUp: () => verify(browser, { factorType: "TOTP", answer: world.code(account) }),
  };
}

test("five forms are kept, only the newest is sent on, and of 20 tabs one takes it", async () => {
  const { browser, park, parked, stepUp } = await editorDueForStepUp();
  for (const form of "abcdef") await park(form);
  await stepUp();
  expect(await parked("a")).toBeNull();
  expect(await parked("f")).toMatchObject({ fields: { text: "f" }, verified: true });

  const visit = await currentVisit(browser);
  const sendOn = () => authorise(browser, visit, "edit-article", { form: "f", isResumed: true });
  expect(tally(await atOnce(20, sendOn))).toEqual({ null: 1, "step-up": 19 });
  expect(await parked("f")).toBeNull();
  expect(await parked("b")).toMatchObject({ fields: { text: "b" }, verified: false });
});

test("an abandoned form is sealed, is not sent on by a later step-up, and goes after an hour", async () => {
  const { browser, park, parked, stepUp } = await editorDueForStepUp();
  await park("a", { password: "a new secret" });
  expect(JSON.stringify(await world.services.db.session.findMany())).not.toContain("a new secret");
  await cancel(browser);
  await beginStepUp(browser, { action: "edit-article" });
  await stepUp();
  world.advance(3599);
  expect(await parked("a")).toMatchObject({ verified: false });
  world.advance(1);
  expect(await parked("a")).toBeNull();
});

test("a form left for another page is not sent on by that page's step-up", async () => {
  const { browser, park, parked, stepUp } = await editorDueForStepUp();
  await park("a");
  await beginStepUp(browser, { action: "edit-article", returnTo: "/newsroom" });
  await stepUp();
  expect(await parked("a")).toMatchObject({ fields: { text: "a" }, verified: false });
});

test("a form outlasts any number of reloads of a guarded page", async () => {
  const { browser, park, parked } = await editorDueForStepUp();
  await park("a");
  for (let reload = 0; reload < 12; reload++)
    await beginStepUp(browser, { action: "view-subscribers", forTab: true });
  expect(await parked("a")).toMatchObject({ fields: { text: "a" } });
  expect((await world.session(browser)).stepUps).toHaveLength(11);
});

test("a form that sends itself on says what was parked; one sent by hand borrows only blank secrets", () => {
  const parked = { title: "old", ticked: "on", password: "secret" };
  expect(resumedFields({ title: "redrawn", _resume: "auto" }, parked)).toEqual(parked);
  expect(resumedFields({ title: "", password: "", _resume: "hand" }, parked)).toEqual({
    title: "",
    password: "secret",
    _resume: "hand",
  });
  expect(resumedFields({ password: "" }, parked)).toEqual({ password: "" });
});
