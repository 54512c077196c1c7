// What a stranger who knows only an address can do to its inbox, and can learn from the time of an answer.
import { randomUUID } from "node:crypto";
import { afterAll, expect, test, vi } from "vitest";
import { findProfile } from "#lib/accounts/profile";
import { waitsOf } from "#lib/admin/waits";
import { recordDelivery } from "#lib/delivery/deliveries";
import * as evenTime from "#lib/platform/even-time";
import { openUnlockToken } from "#lib/sign-in/code/allowance";
import { requestSignInCode, unlockedRequest } from "#lib/sign-in/code/request";
import { inboxOf } from "#lib/throttle/sign-in-codes";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import { askCode, codeIn, signInByCode } from "../support/sign-in-code.ts";
import { useWorld } from "../support/world.ts";

const inEvenTime = vi.spyOn(evenTime, "inEvenTime");
afterAll(() => inEvenTime.mockRestore());

const world = useWorld({ CAP_SIGN_IN_CODES_PER_DAY: "2" });

test.each([
  ["mai+news+1@example.com", "mai@example.com"],
  ["mai.tran@example.com", "mai.tran@example.com"],
  ["m.ai.tran.+x@googlemail.com", "maitran@gmail.com"],
  ["+49@example.com", "+49@example.com"],
])("%s leads to the inbox %s", (email, inbox) => expect(inboxOf(email)).toBe(inbox));

test("other spellings of an address neither flood its inbox nor keep its owner out", async () => {
  const [name, { id }] = [randomUUID(), await world.account({ withTotp: false })];
  const [email, inbox] = [`mai.${name}@gmail.com`, `mai${name}@gmail.com`];
  await world.services.db.account.update({ where: { id }, data: { email } });
  const { browser: known } = await signInByCode(world, { email });
  const before = world.sent.mail.length;
  const spellings = Array.from({ length: 20 }, (_, tag) => `m.ai${name}+${tag}@gmail.com`);
  await Promise.all(spellings.map((each) => requestSignInCode(world.browser(), { email: each })));

  const [began, elsewhere] = [world.browser(), world.browser()];
  expect(await requestSignInCode(began, { email })).toMatchObject({ codesPaused: true });
  const mails = world.sent.mail.slice(before);
  const links = mails.filter((mail) => !codeIn(mail));
  expect([mails.length, links.map(({ to }) => to)]).toEqual([7, [inbox]]);
  const waits = await waitsOf(world.services, await findProfile(world.services.db, "id", id));
  expect(waits).toMatchObject([{ name: "signInCodeWait" }]);

  expect((await signInByCode(world, { email }, known)).result.outcome).toBe("SUCCESS");
  const unlock = openUnlockToken(world.services, links[0].text.match(/token=([\w.-]+)/)[1]);
  expect(await unlockedRequest(began, unlock)).toMatchObject({ email, unlock });
  // Another browser starts from the inbox's plain address, and stays unlocked for the owner's own spelling.
  await askCode(world, elsewhere, inbox, await unlockedRequest(elsewhere, unlock));
  expect((await signInByCode(world, { email }, elsewhere)).result.outcome).toBe("SUCCESS");
});

test("what is noted for the help desk takes as long for an address with no account", async () => {
  for (const to of [(await world.account()).email, "nobody@example.com"]) {
    inEvenTime.mockClear();
    await noteIpWait(world.browser({ ip: "10.1.2.3" }), to);
    await recordDelivery(world.services, { to, subject: "", kind: "signInCode" }, "sent");
    expect(inEvenTime).toHaveBeenCalledTimes(2);
  }
});
