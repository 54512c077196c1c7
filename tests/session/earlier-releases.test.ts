// The rows below are written as releases 0.1.0 and 0.2.0 wrote them.
import { expect, test } from "vitest";
import { verify } from "#lib/mfa/pipeline/verify";
import { authorise, interruptedForm } from "#lib/mfa/step-up/access";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import { currentVisit } from "#lib/session/load";
import { noteBegunHere } from "#lib/session/step-up-cookie";
import { signedStepUpId, withVerificationId } from "#lib/session/verifications";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const action = "change-password";
const fields = { password: "a new one" };

async function signedIn() {
  const account = await world.account();
  const browser = await world.verified(account);
  world.advance(301);
  const { db, keys } = world.services;
  const { id } = await world.session(browser);
  const at = world.now();
  return {
    browser,
    at,
    stepUp: {
      id: "old",
      action,
      returnTo: "/back",
      cancelTo: "/",
      startedAt: at,
      firstOffered: "TOTP",
      passed: [],
      reasons: [],
      challenges: {},
    },
    seal: (form) => keys.seal(JSON.stringify([{ form: "password", fields, at, ...form }]), `parked:${id}`),
    write: (data) => db.session.update({ where: { id }, data }),
    read: () => db.session.findUnique({ where: { id } }),
    answer: (name) =>
      verify(withVerificationId(browser, name), { factorType: "TOTP", answer: world.code(account) }),
  };
}

async function expectFormIsSentOnOnce(browser) {
  const sendOn = async () =>
    authorise(browser, await currentVisit(browser), action, { form: "password", fields, isResumed: true });
  expect(interruptedForm(browser, await currentVisit(browser), "password")).toEqual({
    fields,
    resume: true,
    ranOut: false,
  });
  expect([await sendOn(), await sendOn()]).toEqual([null, "step-up"]);
}

test.each(["open", "passed"])(
  "a form that 0.1.0 parked is sent on once, if its step-up was %s at the upgrade",
  async (status) => {
    const { browser, at, stepUp, seal, write, answer } = await signedIn();
    await write({ parked: { sealedFields: seal(), at, form: "password", action, verificationId: "old" } });
    if (status === "open") {
      await write({ verification: stepUp });
      expect(await answer()).toMatchObject({ outcome: "SUCCESS", redirectTo: "/back" });
    } else {
      const receipt = { verificationId: "old", action, redirectTo: "/back" };
      await write({ proof: { level: "strong", at, receipt }, grant: { action, expiresAt: at + 300_000 } });
    }
    await expectFormIsSentOnOnce(browser);
  },
);

test("a form that 0.2.0 parked is sent on once, after its tab answers", async () => {
  const { browser, at, stepUp, seal, write, answer } = await signedIn();
  const parked = { sealedFields: seal({ stepUp: { id: "old", action } }), at };
  await write({ stepUps: [{ ...stepUp, begunBy: "form" }], parked });
  noteBegunHere(browser, "old");
  expect((await answer(signedStepUpId(browser, "old"))).redirectTo).toBe("/back");
  await expectFormIsSentOnOnce(browser);
});

test("a step-up is written as a 0.2.0 instance reads it", async () => {
  const { browser, at, read, answer } = await signedIn();
  const { verificationId } = await beginStepUp(browser, { action, park: { form: "password", fields } });
  const [id] = verificationId.split(".");
  await answer(verificationId);

  const row = await read();
  expect(row).toMatchObject({
    verification: null,
    stepUps: [{ id, begunBy: "form", claimed: 2, endedAt: at, wasPassed: true, isSpent: false }],
    proof: { receipt: { verificationId: id } },
    parked: { at },
  });
  expect(JSON.parse(world.services.keys.open(row.parked.sealedFields, `parked:${row.id}`))).toEqual([
    { form: "password", fields, at, stepUp: { id, action } },
  ]);
});
