// What readers are in the middle of when an upgrade comes. Each of these begins on the earlier release, and
// returns the check that finishes it on this one. They use only pages, mail and the public API.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { send } from "../../../bench/load.ts";
import { USER_AGENT } from "../../../bench/readers.ts";

export const RECOVERY_WAIT_SECONDS = 30;
const NEW_PASSWORD = "kettle harbour violin forty two";

export const HELD = {
  async "a session"(live) {
    const { browser, account } = await live.signedIn();
    return async () => {
      await browser.visit("/account/security");
      browser.expect(account.email);
    };
  },

  async "a sign-in that still owes its code"(live) {
    const { browser, account, giveCode } = await live.withPassword();
    return async () => {
      await browser.visit("/verify-mfa");
      await giveCode();
      await browser.visit("/account/security");
      browser.expect(account.email);
    };
  },

  async "another site's tokens, and the detection of their theft"(live) {
    const { browser } = await live.signedIn();
    const spent = await live.site.enter({ cookie: browser.cookie() });
    const current = await live.site.refresh(spent);
    return async () => {
      const newest = await live.site.refresh(await live.site.refresh(current));
      for (const token of [spent, newest]) await assert.rejects(live.site.refresh(token), /invalid_grant/);
    };
  },

  async "a step-up by the API"(live) {
    const { browser, account } = await live.signedIn();
    const post = async (route, body) => {
      const headers = {
        cookie: browser.cookie(),
        origin: live.origin,
        "content-type": "application/json",
        "user-agent": USER_AGENT,
      };
      const call = { url: `${live.origin}/api/mfa/${route}`, headers, body: JSON.stringify(body) };
      return JSON.parse((await send({ ...call, isRight: ({ status }) => status === 200 })).text);
    };
    const { verificationId } = await post("step-up", { action: "export-data" });
    return async () => {
      const answer = { factorType: "RECOVERY_CODE", code: account.recoveryCodes.pop(), verificationId };
      assert.equal((await post("verify", answer)).outcome, "SUCCESS");
    };
  },

  async "a form that a step-up has interrupted"(live) {
    const { browser, account, giveCode } = await live.signedIn();
    await browser.visit("/account/security/password");
    await browser.submit({ password: NEW_PASSWORD });
    const stepUp = browser.url();
    return async () => {
      await browser.visit(stepUp);
      await giveCode();
      await browser.follow("Continue");
      await browser.submit({ password: "" });
      browser.expect("Your password was changed");
      const again = await live.withPassword({ ...account, password: NEW_PASSWORD });
      assert.match(again.browser.url(), /verify-mfa/);
    };
  },

  async "a recovery that is waiting"(live) {
    const { browser, account } = await live.signedIn();
    const givePassword = async () => {
      await browser.visit("/recover");
      await browser.submit({ password: account.password, email: account.email });
    };
    await givePassword();
    await browser.visit(await live.mailedLink(account.email, "/recover/start"));
    await browser.press("Start recovery");
    const readyAt = Date.now() + RECOVERY_WAIT_SECONDS * 1000;
    return async () => {
      await pause(Math.max(0, readyAt - Date.now()));
      await givePassword();
      assert.match(browser.url(), /account\/security\/replace/);
    };
  },

  async "a change of address that can still be undone"(live) {
    const { browser, account, giveCode } = await live.signedIn();
    await browser.visit("/account/email");
    await browser.submit({ email: `new.${account.email}` });
    await giveCode();
    await browser.follow("Continue");
    await browser.submit({ email: `new.${account.email}` });
    await browser.visit(await live.mailedLink(`new.${account.email}`, "/account/email/confirm"));
    await browser.press("Use this address");
    const undo = await live.mailedLink(account.email, "/account/email/undo");
    return async () => {
      await browser.visit(undo);
      await browser.press("Undo the change");
      browser.expect("Your address is back");
    };
  },

  async "a reset link"(live) {
    const { browser, account } = await live.withPassword();
    await browser.visit("/forgot-password");
    await browser.submit({ email: account.email });
    const link = await live.mailedLink(account.email, "/reset-password");
    return async () => {
      await browser.visit(link);
      await browser.submit({ password: NEW_PASSWORD });
      assert.match(browser.url(), /after=reset/);
    };
  },

  async "a notice that the mail server has refused"(live) {
    live.mail.mode = "refuse";
    const { account } = await live.signedIn();
    return async () => {
      live.mail.mode = "accept";
      await live.mailedLink(account.email, "/account/security");
    };
  },
};
