import { HEADER } from "#lib/web/handover";
import { apiClient } from "../tests/support/api-client.ts";
import { expect, test } from "./support/fixtures.ts";

const METRICS_TOKEN = "a token for the metrics";
test.use({ settings: { TRUSTED_PROXIES: "", THROTTLE_ADDRESS_FAILURES: "3", METRICS_TOKEN } });

const MAX_BYTES = 64 * 1024;
const POSTS = ["auth/sign-in", "auth/sign-out", "mfa/challenge", "mfa/verify", "mfa/step-up", "mfa/cancel"];
const refusal = (http, outcome) => ({ http, outcome, message: expect.stringMatching(/\w.*\.$/) });

async function signingIn(site) {
  const account = await site.account({ also: [{ type: "EMAIL" }] });
  const client = apiClient(site);
  await client.signIn(account);
  return { account, client };
}

test("every POST turns away a malformed, oversized, foreign or mistyped request, and nothing changes", async ({
  site,
}) => {
  const { account, client } = await signingIn(site);
  const before = await site.events(account);
  // Any of the routes would act on this, if it got that far.
  const body = JSON.stringify({
    email: account.email,
    password: "wrong",
    factorType: "EMAIL",
    code: "000000",
    action: "change-password",
  });
  const oversized = body.padEnd(MAX_BYTES + 1);
  const cases = [
    ...["", "{", "null", "[]", '"text"', Buffer.from([0xff, 0xfe, 0])].map((bad) => [
      bad,
      {},
      400,
      "INVALID_FORMAT",
    ]),
    [oversized, {}, 413, "TOO_LARGE"],
    [oversized.match(/.{1,8000}/g), {}, 413, "TOO_LARGE"],
    ...["https://other.example", "http://localhost:1", "null"].map((origin) => [
      body,
      { origin },
      403,
      "FORBIDDEN",
    ]),
    [
      body,
      { origin: "https://other.example", host: "other.example", "x-forwarded-host": "other.example" },
      403,
      "FORBIDDEN",
    ],
    [body, { "sec-fetch-site": "cross-site" }, 403, "FORBIDDEN"],
    ...[
      "",
      "text/plain",
      "text/plain; application/json",
      "application/x-www-form-urlencoded",
      "multipart/form-data; boundary=a",
    ].map((type) => [body, { "content-type": type }, 415, "NOT_JSON"]),
  ];

  for (const route of POSTS) {
    for (const [index, [sent, headers, http, outcome]] of cases.entries()) {
      expect(
        await client.send("POST", `/api/${route}`, sent, headers),
        `${route}, case ${index}`,
      ).toMatchObject(refusal(http, outcome));
    }
  }
  for (const fields of [
    { code: 123456 },
    { code: undefined },
    { code: "\0\ud800" },
    { factorType: "__proto__" },
    { rememberDevice: "yes" },
  ]) {
    expect(await client.verify("000000", fields)).toMatchObject(refusal(400, "INVALID_FORMAT"));
  }
  for (const fields of [{ email: "" }, { email: { contains: "" } }, { password: "x".repeat(1025) }]) {
    expect(await client.signIn(account, fields)).toMatchObject(refusal(400, "INVALID_FORMAT"));
  }
  expect(await site.events(account)).toEqual(before);

  const largest = JSON.stringify({ factorType: "TOTP", code: site.code(account) }).padEnd(MAX_BYTES);
  const headers = { origin: site.url, "content-type": "Application/JSON; charset=utf-8" };
  expect(await client.send("POST", "/api/mfa/verify", largest.match(/.{1,8000}/g), headers)).toMatchObject({
    http: 200,
    outcome: "SUCCESS",
  });
});

test("a database fault is a 503 that grants nothing and spends nothing", async ({ site }) => {
  const { account, client } = await signingIn(site);
  const { db } = site.services;
  const code = site.code(account);

  await db.$executeRaw`ALTER TABLE audit_events ADD CONSTRAINT fault CHECK (false) NOT VALID`;
  const answers = [await client.verify(code), await client.verify(site.wrongCode(account))];
  await db.$executeRaw`ALTER TABLE audit_events DROP CONSTRAINT fault`;

  for (const answer of answers)
    expect(answer).toMatchObject({ ...refusal(503, "UNAVAILABLE"), headers: { "retry-after": "5" } });
  expect(await client.get("/api/mfa/status")).toMatchObject({ step: "verifying", attemptsLeft: 5 });
  expect(await client.verify(code)).toMatchObject({ http: 200, outcome: "SUCCESS" });
});

test("metrics need their bearer token", async ({ site }) => {
  const { client } = await signingIn(site);
  const read = (authorization) => client.get("/api/metrics", { authorization });
  for (const wrong of ["", "Bearer wrong", METRICS_TOKEN]) expect((await read(wrong)).http).toBe(401);
  expect(await read(`Bearer ${METRICS_TOKEN}`)).toMatchObject({
    http: 200,
    text: expect.stringMatching(/^presspass_events_total\{outcome="MFA_REQUIRED".* \d+$/m),
  });
});

test("with no trusted proxy, no header chooses the address that is throttled and audited", async ({
  site,
}) => {
  const { account, client } = await signingIn(site);
  const claiming = (address) => ({
    "x-forwarded-for": address,
    "x-real-ip": address,
    forwarded: `for=${address}`,
    [HEADER.ip]: address,
    "x-presspass-own-request": "1",
  });
  for (const host of [1, 2, 3]) await client.verify(site.wrongCode(account), {}, claiming(`192.0.2.${host}`));

  const answer = await client.verify(site.code(account), {}, claiming("192.0.2.4"));
  expect(answer).toMatchObject({
    ...refusal(429, "THROTTLED"),
    headers: { "retry-after": String(answer.retryAfterSeconds) },
  });
  const failures = (await site.events(account)).filter(({ outcome }) => outcome === "INVALID_CODE");
  expect(failures).toMatchObject(Array(3).fill({ ip: expect.stringMatching(/^(127\.0\.0\.0|::)$/) }));
  await site.advance(3600);
});
