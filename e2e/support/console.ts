import { post, press, signInFully } from "./steps.ts";

export const ACCEPT = "I understand, continue";

/** Signs a new member of staff in, and takes them past the acknowledgement to `path`. */
export async function enterConsole(page, site, path, role = "admin") {
  const staff = await site.account({ role });
  await signInFully(page, site, staff);
  await page.goto(path);
  await press(page, ACCEPT);
  await page.waitForURL(path);
  return staff;
}

export async function lockOut(page, site, account) {
  await post(page, "/api/auth/sign-in", { email: account.email, password: account.password });
  for (let failure = 0; failure < 5; failure++) {
    await post(page, "/api/mfa/verify", { factorType: "TOTP", code: site.wrongCode(account) });
  }
}
