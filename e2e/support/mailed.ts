import { expect } from "@playwright/test";
import { requestLink } from "#lib/links/request-link";
import { systemContext } from "#lib/model/context";
import { codeIn } from "../../tests/support/sign-in-code.ts";
import { giveCode, heading, press } from "./steps.ts";

export const linkIn = ({ text }) => text.match(/^http\S+/m)[0];

/** A sign-up link, as the site mails with SIGN_IN_BY_CODE=false, and as earlier releases did. */
export async function signUpLink(site, { email }, returnTo = "/dashboard") {
  await requestLink(systemContext(site.services, "command"), { purpose: "signUp", email, returnTo });
  return linkIn(await site.mailTo({ email }, /Confirm your address/));
}

/** A code is mailed before the page answers, so the last mail that holds one has the newest. */
export const newestCode = (site, { email }) =>
  codeIn(site.mail.messages.findLast((mail) => mail.to === email && codeIn(mail)));

/** On the sign-in or sign-up page. */
export async function askForCode(page, { email }) {
  await page.getByLabel("E-mail address").fill(email);
  await press(page, "E-mail me a code");
  await expect(heading(page)).toHaveText("Check your e-mail");
}

/** Answers the step-up on screen with a mailed code. */
export async function stepUpByMail(page, site, account) {
  await site.advance(30);
  await press(page, "Send code");
  await expect(page.locator("input[name=code]")).toBeVisible();
  await giveCode(page, newestCode(site, account));
  await page.waitForURL((url) => url.pathname !== "/verify-mfa");
}
