import { connect } from "node:net";
import { findEntryPoints } from "./access/entry-points.ts";
import { expect, test } from "./support/fixtures.ts";
import { heading } from "./support/steps.ts";

/** Sends the request line as it is written, which no HTTP client would, and returns the status. */
async function statusOf(site, line, { body = "", ...headers } = {}) {
  const { hostname, port, host } = new URL(site.url);
  const all = { host, connection: "close", "content-length": Buffer.byteLength(body, "latin1"), ...headers };
  const head = [`${line} HTTP/1.1`, ...Object.entries(all).map((header) => header.join(": "))];
  const socket = connect(Number(port), hostname);
  socket.write(`${head.join("\r\n")}\r\n\r\n${body}`, "latin1");
  return Number(
    Buffer.concat(await socket.toArray())
      .toString()
      .split(" ", 2)[1],
  );
}

async function expectNoFault(site, requests) {
  const faults = [];
  for (const [line, more] of requests) {
    const status = await statusOf(site, line, more);
    if (!(status < 500)) faults.push(`${status} for ${line} ${JSON.stringify(more ?? "")}`);
  }
  expect(faults).toEqual([]);
}

test("an address with a stray % gets the site's own page for what is not there", async ({ page }) => {
  expect((await page.goto("/articles/100%")).status()).toBe(404);
  await expect(heading(page)).toHaveText("That page is not in this edition");
});

test("no path is answered with a 500", async ({ site }) => {
  const folders = ["/", "/articles/", "/test/verify-mfa/", "/admin/accounts/", "/api/", "/_next/static/"];
  const ends = [
    "%",
    "%c3%28",
    "%00",
    "%25",
    "%2525",
    "%2f..%2f",
    "..",
    "/",
    "\\",
    "\xff",
    "[slug]",
    "__proto__",
    "?%=%",
    "x".repeat(5000),
  ];
  const others = [
    "*",
    "//",
    "//[",
    "/500",
    "/_error",
    "/_global-error",
    "/_not-found",
    "/404",
    "/x.rsc",
    "/_next/image?url=%",
    "/_next/image?url=/icon.svg&w=64&q=75",
    "/_next/data/x/y.json",
    "/_next/static",
    "/sign-in?returnTo=/%",
    "/sign-in?returnTo=/articles/%00",
    `${site.url}/articles/%`,
    "ftp://x/",
    "http://[",
  ];
  const targets = [...folders.flatMap((folder) => ends.map((end) => folder + end)), ...others];
  await expectNoFault(
    site,
    targets.map((target) => [`GET ${target}`]),
  );
  expect(await statusOf(site, `GET ${site.url}/api/health`)).toBe(200);
});

test("no method is answered with a 500", async ({ site }) => {
  const methods = ["HEAD", "POST", "PUT", "DELETE", "OPTIONS", "TRACE", "PROPFIND", "QUERY", "BREW"];
  const targets = [
    "/",
    "/articles/x",
    "/nothing",
    "/api/session",
    "/api/mfa/verify",
    "/icon.svg",
    "/approver-192.png",
    "/_next/static/x.js",
    "*",
  ];
  await expectNoFault(
    site,
    methods.flatMap((method) => targets.map((target) => [`${method} ${target}`])),
  );
  expect(await statusOf(site, "TRACE /")).toBe(405);
  for (const line of ["POST /.well-known/change-password", "PUT /account/data/download"])
    expect(await statusOf(site, line, { body: "a=1" })).toBe(405);
});

test("no body is answered with a 500", async ({ site }) => {
  const { actionId } = findEntryPoints().actions.find(({ name }) => name.startsWith("signInAction"));
  const multipart = (fields) => ({
    "content-type": "multipart/form-data; boundary=b",
    body: `${Object.entries(fields)
      .map(([name, value]) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`)
      .join("")}--b--\r\n`,
  });
  const bodies = [
    {},
    { body: "\xff\0" },
    { "content-type": "application/json", body: "{" },
    { "content-type": "text/plain", body: "[]" },
    { "content-type": "text/plain", body: '[null,"$K1"]' },
    { "content-type": "application/x-www-form-urlencoded", body: "email=%" },
    { "content-type": "application/x-www-form-urlencoded", body: "[]" },
    { "content-type": "multipart/form-data", body: "x" },
    { "content-type": "multipart/form-data; boundary=b", body: "--b\r\n" },
    multipart({}),
    multipart({ email: "mai" }),
    multipart({ 0: "[]" }),
    multipart({ 0: "[]", 1: "{" }),
    multipart({ $ACTION_ID_x: "" }),
    multipart({ [`$ACTION_ID_${actionId}`]: "" }),
    multipart({ [`$ACTION_ID_${"0".repeat(actionId.length)}`]: "" }),
    multipart({
      $ACTION_REF_1: "",
      "$ACTION_1:0": `{"id":"${actionId}","bound":"$@1"}`,
      "$ACTION_1:1": "[]",
    }),
    multipart({ $ACTION_REF_1: "", "$ACTION_1:0": "{" }),
  ];
  const senders = [{}, { "next-action": actionId }, { "next-action": "x" }];
  const targets = [
    "POST /sign-in",
    "POST /nothing",
    "POST /api/auth/sign-in",
    "POST /api/nothing",
    "POST /account/data/download",
    "GET /",
  ];
  await expectNoFault(
    site,
    targets.flatMap((line) =>
      senders.flatMap((sender) => bodies.map((body) => [line, { ...sender, ...body }])),
    ),
  );
});
