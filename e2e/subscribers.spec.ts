import { readFile } from "node:fs/promises";
import { makeCrowd, numbered } from "../tests/admin/crowd.ts";
import { expect, test } from "./support/fixtures.ts";
import {
  expectAccessible,
  follow,
  giveCode,
  main,
  post,
  press,
  signInFully,
  movingOn,
} from "./support/steps.ts";

const EXPORT = "Export these results as CSV";

const rows = (page) => main(page).locator("tbody tr");
const exportsBy = async (site, editor) =>
  (await site.outcomes(editor)).filter((outcome) => outcome === "SUBSCRIBERS_EXPORTED");

/** Passes the step-up, and does nothing more. */
async function downloadAfterStepUp(page, site, editor) {
  await page.waitForURL("/verify-mfa*");
  const downloading = page.waitForEvent("download");
  await giveCode(page, await site.freshCode(editor));
  const download = await movingOn(page, downloading);
  expect(download.suggestedFilename()).toMatch(/^subscribers-\d{4}-\d\d-\d\d\.csv$/);
  return readFile(await download.path(), "utf8");
}

test("an editor searches, pages and exports subscribers, verifying once for each file", async ({
  page,
  site,
}) => {
  await makeCrowd(site.services, ["=1+1@list.example", ...numbered(29, "list.example")]);
  await makeCrowd(site.services, ["desk@list.example"], "editor");
  const editor = await site.account({ role: "editor" });
  await signInFully(page, site, editor);
  await page.goto("/newsroom/subscribers");
  await page.getByLabel("Find an account").fill("@list.example");
  await press(page, "Search");
  await page.waitForURL(/q=/);
  await expect(rows(page)).toHaveCount(25);
  await follow(page, "Next page");
  await expect(rows(page)).toHaveCount(5);
  await expectAccessible(page, "subscribers");
  await follow(page, "Previous page");
  await expect(rows(page).first()).toContainText("=1+1@list.example");

  await press(page, EXPORT);
  await page.waitForURL("/verify-mfa*");
  await press(page, "Cancel");
  await page.waitForURL("/newsroom/subscribers?q=%40list.example");
  expect(await exportsBy(site, editor)).toHaveLength(0);

  await site.advance(301);
  await press(page, EXPORT);
  const lines = (await downloadAfterStepUp(page, site, editor)).trimEnd().split("\r\n");
  expect(lines).toHaveLength(31);
  expect(lines[0]).toBe('\uFEFF"E-mail address","Joined","Language","Methods"');
  expect(lines[1]).toMatch(/^"'=1\+1@list\.example",/);

  await page.reload();
  await expect(main(page)).not.toContainText("Your download is starting");
  await page.goto("/newsroom/subscribers/export");
  await expect(page).toHaveURL(/verify-mfa/);
  expect(await exportsBy(site, editor)).toHaveLength(1);
});

test("the export follows its step-up without JavaScript too", async ({ site, otherBrowser }) => {
  await makeCrowd(site.services, ["plain@noscript.example"]);
  const editor = await site.account({ role: "editor" });
  const page = await otherBrowser({ javaScriptEnabled: false });
  await signInFully(page, site, editor);
  await page.goto("/newsroom/subscribers?q=plain@noscript");
  await press(page, EXPORT);
  expect(await downloadAfterStepUp(page, site, editor)).toContain('"plain@noscript.example"');
});

test("a probe or a prefetch of the export does not spend its grant", async ({ page, site }) => {
  const editor = await site.account({ role: "editor" });
  await signInFully(page, site, editor);
  await site.advance(30);
  await post(page, "/api/mfa/step-up", { action: "export-subscribers" });
  await post(page, "/api/mfa/verify", { factorType: "TOTP", code: site.code(editor) });

  const ask = async (options) => (await page.request.fetch("/newsroom/subscribers/export", options)).status();
  expect(await ask({ method: "HEAD" })).toBe(405);
  expect(await ask({ headers: { "sec-purpose": "prefetch" } })).toBe(404);
  expect(await exportsBy(site, editor)).toHaveLength(0);
  expect(await ask({ maxRedirects: 0 })).toBe(200);
});
