import { randomUUID } from "node:crypto";
import flight from "next/dist/compiled/react-server-dom-turbopack/client.edge.js";
import { SENSITIVE_ACTIONS } from "#lib/model/sensitive-actions";
import { randomToken } from "#lib/platform/keys";
import { apiClient } from "../tests/support/api-client.ts";
import { findEntryPoints } from "./access/entry-points.ts";
import { expect, test } from "./support/fixtures.ts";
import { askForCode, newestCode } from "./support/mailed.ts";
import { openSecurity, saveRecoveryCodes, status } from "./support/security.ts";
import {
  alert,
  expectAccessible,
  givePassword,
  hydrated,
  main,
  passVerification,
  press,
  sessionOf,
} from "./support/steps.ts";

const PASSWORD = "seven herons read the late edition";

/** An admin who has just verified for this action, or for a public one somebody halfway through signing in. */
async function senderFor(site, { access }) {
  const { db } = site.services;
  const account = await site.account({ role: "admin", also: [{ type: "EMAIL" }] });
  const client = apiClient(site);
  await client.signIn(account);
  if (access === "public") return { account, client };
  await client.verify(site.code(account));
  await db.session.updateMany({ where: { accountId: account.id }, data: { consentAt: new Date() } });
  if (SENSITIVE_ACTIONS[access]?.singleUse) {
    await client.post("/api/mfa/step-up", { action: access });
    await client.verify(site.code(account, 30));
  }
  return { account, client };
}

/** One set of fields that most actions can do something with. */
async function fieldsFor(site, { name }, account) {
  const factor = await site.services.db.factor.findFirst({ where: { accountId: account.id, type: "EMAIL" } });
  return {
    _key: randomToken(),
    email: account.email,
    password: name.startsWith("signInAction") ? account.password : PASSWORD,
    factorType: name.startsWith("challengeAction") ? "EMAIL" : "TOTP",
    code: site.code(account),
    type: "TOTP",
    name: "Kitchen tablet",
    locale: "vi",
    role: "editor",
    account: account.id,
    ...(/^(rename|remove)Action/.test(name) && { id: factor.id }),
  };
}

/** What the sender is shown, and the cookies that it holds afterwards. */
async function send(site, { url, actionId }, cookies, fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const response = await fetch(site.url + url, {
    method: "POST",
    redirect: "manual",
    headers: { "next-action": actionId, cookie: [...cookies].map((pair) => pair.join("=")).join("; ") },
    body: await flight.encodeReply([{}, form]),
  });
  const body = await response.text();
  const row = /"a":"\$@(\w+)"/.exec(body)?.[1];
  const state = new RegExp(`^${row}:(\\{.*)`, "m").exec(body)?.[1] ?? "null";
  const set = response.headers.getSetCookie().map((line) => line.split(";")[0].split("="));
  return {
    leadsTo: response.headers.get("x-action-redirect"),
    state: JSON.parse(state, (_name, value) => (value === "$undefined" ? undefined : value)),
    cookies: new Map([...cookies, ...set]),
  };
}

/** Every change to an account raises its version, and every form that is handled writes a receipt anew. */
async function traces({ services: { db } }, { id }) {
  const [account, receipts] = await Promise.all([
    db.account.findUnique({ where: { id }, select: { version: true } }),
    db.formReceipt.findMany(),
  ]);
  return { version: account?.version, receipts };
}

test("every server action takes effect once and answers the same, whether or not its first answer arrived", async ({
  site,
}) => {
  const { actions } = findEntryPoints();
  let changedAnAccount = 0;
  for (const action of actions) {
    const { account, client } = await senderFor(site, action);
    const fields = await fieldsFor(site, action, account);
    await site.services.db.formReceipt.deleteMany();
    const before = await traces(site, account);
    const first = await send(site, action, client.cookies, fields);
    const after = await traces(site, account);
    expect.soft(first.leadsTo ?? first.state, `${action.name} answers`).not.toBeNull();
    expect.soft(after.receipts, `${action.name} leaves a receipt`).toHaveLength(1);
    if (after.version !== before.version) changedAnAccount++;

    const again = await Promise.all(
      [client.cookies, first.cookies].map((cookies) => send(site, action, cookies, fields)),
    );
    expect.soft(again, action.name).toEqual([first, first]);
    expect.soft(await traces(site, account), action.name).toEqual(after);
  }
  expect(changedAnAccount).toBeGreaterThanOrEqual(12);
});

/** The page's next form reaches the server once more than the browser knows. `then` gets the browser's own request. */
async function sendNextFormAside(page, then, address = "**/*") {
  let isDone = false;
  await page.route(address, async (route) => {
    const request = route.request();
    if (isDone || request.method() !== "POST") return route.fallback();
    isDone = true;
    const init = { headers: await request.allHeaders(), body: request.postDataBuffer() };
    await then(route, fetch(request.url(), { ...init, method: "POST", redirect: "manual" }));
  });
}
const loseNextAnswer = (page, address) =>
  sendNextFormAside(page, (route, aside) => aside.then(() => route.abort()), address);
const pressTwiceNext = (page) =>
  sendNextFormAside(page, (route, aside) => Promise.all([aside, route.continue()]));

test("a first authenticator whose answer is lost still leads to the backup codes", async ({ page, site }) => {
  const account = await site.account({ withTotp: false });
  await openSecurity(page, site, account);
  await press(page, "Add an authenticator app");
  account.totpSecret = (await page.getByTestId("totp-key").innerText()).replace(/\s/g, "");
  await hydrated(page);
  await page.locator("input[name=code]").fill(site.code(account));
  await loseNextAnswer(page);
  await press(page, "Confirm");
  await expect(alert(page)).toContainText("We could not reach the site");
  expect(await site.outcomes(account)).toContain("FACTOR_ADDED");

  await press(page, "Try again");
  expect(await saveRecoveryCodes(page, site)).toHaveLength(10);
  expect(await sessionOf(page)).toMatchObject({ state: "full", mfaLevel: "strong" });
});

test("without JavaScript, a double press creates one account and pairs one phone", async ({
  site,
  otherBrowser,
}) => {
  const [page, phone] = await Promise.all([1, 2].map(() => otherBrowser({ javaScriptEnabled: false })));
  const reader = { email: `${randomUUID()}@example.com` };
  await page.goto("/sign-up");
  await pressTwiceNext(page);
  await askForCode(page, reader);
  await page.locator("input[name=code]").fill(newestCode(site, reader));
  await pressTwiceNext(page);
  await press(page, "Verify");
  await expect(page).toHaveURL("/dashboard");
  expect(site.mail.messages.filter(({ to }) => to === reader.email)).toHaveLength(1);

  await page.goto("/account/security");
  await press(page, "Pair a phone");
  await phone.goto(await page.getByRole("link", { name: "Open the pairing link" }).getAttribute("href"));
  // The first press is wholly handled before the second arrives, and its cookie is dropped.
  await sendNextFormAside(phone, (route, aside) => aside.then(() => route.continue()));
  await press(phone, "Pair this phone");
  await expect(main(phone)).toContainText(reader.email);
  await expect(phone).toHaveURL("/approve");
});

test("a sign-in form in an old tab goes on, and the session stays", async ({ page, site }) => {
  const account = await site.account();
  const old = await page.context().newPage();
  await old.goto("/dashboard?tab=old");
  await page.goto("/sign-in");
  await givePassword(page, account);
  await passVerification(page, site, account);
  const session = await sessionOf(page);

  await givePassword(old, account);
  await expect(old).toHaveURL("/dashboard?tab=old");
  expect(await sessionOf(page)).toEqual(session);
});

test("the owner's code sets the owner's password, past a copy of the cookies and a lost answer", async ({
  page,
  site,
  otherBrowser,
}) => {
  const account = await site.account();
  const copyCookies = async () => otherBrowser({ storageState: await page.context().storageState() });
  const askFor = async (browser, password) => {
    await browser.goto("/account/security/password");
    await browser.getByLabel("New password").fill(password);
    await press(browser, "Change password");
    await browser.waitForURL("**/verify-mfa?*");
  };
  await openSecurity(page, site, account);
  await askFor(page, PASSWORD);
  await askFor(await copyCookies(), "what the copy would like it to be");

  await loseNextAnswer(page, "**/account/security/password");
  await passVerification(page, site, account);
  await expect(alert(page)).toContainText("We could not reach the site");
  await press(page, "Try again");
  await expect(status(page)).toContainText("Your password was changed.");
  expect((await apiClient(site).signIn({ ...account, password: PASSWORD })).outcome).toBe("MFA_REQUIRED");

  const copy = await copyCookies();
  await press(page, "End all other sessions");
  await expect(status(page)).toContainText("must sign in again");
  expect([(await sessionOf(page)).state, (await sessionOf(copy)).state]).toEqual(["full", "anonymous"]);
  await expectAccessible(page, "sessions-ended");
});
