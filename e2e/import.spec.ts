import {
  importContents,
  newEmail,
  OLD_HASHES,
  OLD_PASSWORD,
  OLD_SECRET,
  oldAppCode,
} from "../tests/support/exports.ts";
import { expect, test } from "./support/fixtures.ts";
import { saveRecoveryCodes, signInAgain } from "./support/security.ts";
import {
  expectAccessible,
  expectVerified,
  giveCode,
  heading,
  press,
  reachVerification,
  movingOn,
} from "./support/steps.ts";

// A site of its own, since an imported hash slows every refusal.
test.use({ settings: { PAPER_NAME: "The Evening Mover" } });

const APP = { algorithm: "sha256", digits: 8, period: 60 };

for (const kind of ["phpass", "wordPress"]) {
  test(`a reader with a ${kind} hash signs in with the old app, and takes backup codes`, async ({
    page,
    site,
  }) => {
    const reader = { email: newEmail(), password: OLD_PASSWORD };
    site.secrets.add(OLD_SECRET);
    await importContents(site.services, [
      `user_email,user_pass,totp_secret,totp_algorithm,totp_digits,totp_period
      ${reader.email},${OLD_HASHES[kind]},${OLD_SECRET},sha256,8,60`,
    ]);

    await reachVerification(page, reader, "/dashboard?edition=late");
    await expect(page.getByLabel("Enter the 8-digit code from your authenticator app")).toBeVisible();
    await giveCode(page, oldAppCode(site.now(), APP));
    await movingOn(page, expect(heading(page)).toHaveText("Get your backup codes"));
    await expectAccessible(page, "first-codes");
    await expect(page.getByRole("link", { name: "Not now" })).toHaveAttribute(
      "href",
      "/dashboard?edition=late",
    );
    await press(page, "Get backup codes");
    const [code] = await saveRecoveryCodes(page, site);
    await expect(page).toHaveURL("/dashboard?edition=late");

    await signInAgain(page, reader);
    await giveCode(page, code);
    await expectVerified(page);
  });
}
