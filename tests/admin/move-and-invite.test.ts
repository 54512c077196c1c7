import { describe, expect, test } from "vitest";
import { acceptInvitation, inviteStaff } from "#lib/admin/invite";
import { changeRole } from "#lib/admin/manage";
import { suspend } from "#lib/admin/suspend";
import { confirmEmailChange } from "#lib/self-service/email-change/confirm";
import { askToMove, cancelMove, confirmMove } from "#lib/self-service/email-change/staff-move";
import { undoEmailChange } from "#lib/self-service/email-change/undo";
import { requestLink } from "#lib/links/request-link";
import { resetPassword } from "#lib/recovery/reset-password";
import { currentVisit } from "#lib/session/load";
import { signIn } from "#lib/sign-in/password";
import { askToMove as askAsOwner, mailedToken, move, newAddress } from "../support/addresses.ts";
import { atOnce, tally } from "../support/races.ts";
import { useWorld } from "../support/world.ts";

const world = useWorld();
const PASSWORD = "kettle harbour violin 42";
const emailOf = async ({ id }) => (await world.services.db.account.findUnique({ where: { id } })).email;

describe("an admin's move to a new address", () => {
  async function askedMove(account) {
    const [admin, to] = [await world.account({ role: "admin" }), newAddress()];
    expect(await askToMove(world.browser(), account, to, admin.id)).toBe("asked");
    return { admin, to, token: await mailedToken(world, to, "/account/email/move") };
  }

  test("waits for the new address, tells the old one twice, signs out, and keeps password and factors", async () => {
    const account = await world.account();
    const thief = await world.verified(account);
    const { admin, to, token } = await askedMove(account);
    expect(await emailOf(account)).toBe(account.email);
    expect((await world.mailTo(account)).at(-1).subject).toContain("is being moved");

    expect(tally(await atOnce(3, () => confirmMove(world.browser(), token)))).toEqual({ moved: 3 });
    expect((await world.events(account)).filter(({ outcome }) => outcome === "EMAIL_CHANGED")).toMatchObject([
      { details: { by: admin.id } },
    ]);
    const told = (await world.mailTo(account)).at(-1);
    expect([told.subject.includes("was changed"), told.text.includes("token=")]).toEqual([true, false]);
    expect(await world.session(thief)).toBeUndefined();
    expect(await signIn(world.browser(), { ...account, email: to })).toMatchObject({
      outcome: "MFA_REQUIRED",
    });
  });

  test("is not stopped by a password reset from the old mailbox", async () => {
    const account = await world.account();
    const { to, token } = await askedMove(account);
    await requestLink(world.browser(), { purpose: "reset", email: account.email, returnTo: "/" });
    await resetPassword(
      world.browser(),
      await mailedToken(world, account.email, "/reset-password"),
      PASSWORD,
    );
    expect(await world.outcomes(account)).toContain("PASSWORD_RESET");
    expect([await confirmMove(world.browser(), token), await emailOf(account)]).toEqual(["moved", to]);
  });

  test("takes the undo away from an earlier address", async () => {
    const account = await world.account();
    const { undo } = await move(world, await world.verified(account));
    await confirmMove(world.browser(), (await askedMove(account)).token);
    expect(await undoEmailChange(world.browser(), undo)).toBe("dead-link");
  });

  test.each(
    Object.entries({
      "is cancelled": (account, admin) => cancelMove(world.browser(), account, admin.id),
      "is a day old": () => world.advance(86_400),
      "is followed by another": askedMove,
      "was for a reader who is now staff": (account) =>
        changeRole(world.browser(), account, "editor", "command"),
      "was asked by an admin who is now suspended": (_account, admin) =>
        suspend(world.browser(), admin, "command"),
    }),
  )("does not happen if it %s", async (_name, happen) => {
    const account = await world.account();
    const { admin, token } = await askedMove(account);
    await happen(account, admin);
    expect([await confirmMove(world.browser(), token), await emailOf(account)]).toEqual([
      "dead-link",
      account.email,
    ]);
  });

  test("takes no address that has an account, then or later", async () => {
    const [account, other] = [await world.account(), await world.account()];
    expect(await askToMove(world.browser(), account, other.email, other.id)).toBe("taken");
    const { to, token } = await askedMove(account);
    await world.account({ email: to });
    expect(await confirmMove(world.browser(), token)).toBe("taken");
  });

  test("has a link that is not the owner's, so an owner's change still needs a session", async () => {
    const account = await world.account();
    const browser = await world.verified(account);
    expect(await confirmMove(world.browser(), await askAsOwner(world, browser, newAddress()))).toBe(
      "dead-link",
    );
    const { token } = await askedMove(account);
    expect(await confirmEmailChange(browser, await currentVisit(browser), token)).toBe("dead-link");
  });
});

describe("an invitation to the staff", () => {
  const invite = (email, role = "support") => inviteStaff(world.browser(), email, role, "command");

  test("lets its holder choose a password once, and then set up a strong factor", async () => {
    const email = newAddress();
    const { id } = await invite(email);
    const token = await mailedToken(world, email, "/invitation");
    expect(await acceptInvitation(world.browser(), token, "short")).toMatchObject({
      outcome: "WEAK_PASSWORD",
    });

    const results = await atOnce(3, () => acceptInvitation(world.browser(), token, PASSWORD));
    expect(tally(results)).toEqual({ DONE: 1, DEAD_LINK: 2 });
    expect(results.find(({ outcome }) => outcome === "DONE").redirectTo).toMatch(/^\/account\/security/);
    expect(await world.outcomes({ id })).toEqual([
      "ACCOUNT_CREATED",
      "STAFF_INVITED",
      "PASSWORD_CHANGED",
      "SIGNED_IN",
    ]);
    expect(await invite(email)).toMatchObject({ outcome: "taken" });
  });

  test("runs out after a day and can be sent again, but never changes a role", async () => {
    const email = newAddress();
    await invite(email);
    const token = await mailedToken(world, email, "/invitation");
    world.advance(86_400);
    expect(await acceptInvitation(world.browser(), token, PASSWORD)).toEqual({ outcome: "DEAD_LINK" });
    expect(await invite(email, "admin")).toMatchObject({ outcome: "taken" });
    expect(await invite((await world.account()).email)).toMatchObject({ outcome: "taken" });
    expect(await invite(email)).toMatchObject({ outcome: "invited" });
    const again = await mailedToken(world, email, "/invitation");
    expect(await acceptInvitation(world.browser(), again, PASSWORD)).toMatchObject({ outcome: "DONE" });
  });
});
