// What a user does with a new account. Each story notes on the account what the user was told.
import assert from "node:assert/strict";
import { totpCode } from "#lib/mfa/factors/totp";
import { wrongCodeFor } from "../support/accounts.ts";
import { openIdRoundTrip, redeemRefreshToken } from "../support/openid-round-trip.ts";

const AT_ONCE = 3;

const successes = (answers) => answers.filter(({ outcome }) => outcome === "SUCCESS").length;

export function storiesFor({ site, newBrowser, nextOrigin, untilAnswered }) {
  const atOnce = (work) => Promise.all(Array.from({ length: AT_ONCE }, work));

  async function signedIn(account) {
    const browsers = Array.from({ length: AT_ONCE }, () => newBrowser());
    for (const post of browsers)
      await post("/api/auth/sign-in", { email: account.email, password: account.password });
    return browsers;
  }

  /** Returns the browser that got in, if one was told so. */
  async function racesWithCode(account, factorType, readCode) {
    const browsers = await signedIn(account);
    const answer = { factorType, code: readCode() };
    const answers = await Promise.all(browsers.map((post) => post("/api/mfa/verify", answer)));
    account.letIn = successes(answers);
    return browsers[answers.findIndex(({ outcome }) => outcome === "SUCCESS")];
  }
  const racesWithApp = (account) =>
    racesWithCode(account, "TOTP", () => totpCode(account.totpSecret, Date.now()));
  const racesWithBackupCode = (account) =>
    racesWithCode(account, "RECOVERY_CODE", () => account.recoveryCodes[0]);

  async function racesWithPasskey(account) {
    const asker = newBrowser();
    const { options } = await asker("/api/auth/passkey/options", {});
    const credential = account.key.sign(options.challenge, { owner: account.id });
    const copy = () => newBrowser({ cookie: asker.cookie() });
    account.letIn = successes(await atOnce(() => copy()("/api/auth/passkey", { credential })));
  }

  async function guesses(account) {
    const browsers = await signedIn(account);
    const code = wrongCodeFor((seconds) => totpCode(account.totpSecret, Date.now() + seconds * 1000));
    const sent = browsers.flatMap((post) =>
      Array.from({ length: 4 }, () => post("/api/mfa/verify", { factorType: "TOTP", code })),
    );
    account.toldWrong = (await Promise.all(sent)).filter(({ attemptsLeft }) => attemptsLeft).length;
  }

  async function entersSite(account) {
    const browser = await racesWithApp(account);
    if (!browser) return;
    const { refresh_token, error } = await untilAnswered(() =>
      openIdRoundTrip(nextOrigin, site, browser.cookie()),
    );
    assert(refresh_token, `A signed-in reader was refused by the provider: ${error}`);
    const answers = await atOnce(() =>
      untilAnswered(() => redeemRefreshToken(nextOrigin(), site, refresh_token)),
    );
    account.refreshed = new Set(answers.flatMap((answer) => answer.refresh_token ?? [])).size;
  }

  return [racesWithApp, racesWithBackupCode, racesWithPasskey, guesses, entersSite];
}
