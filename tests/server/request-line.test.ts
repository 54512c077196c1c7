import { expect, test } from "vitest";
import { settleTarget } from "../../server/request-line.ts";

function settled(url) {
  const request = { url, method: "GET", headers: {} };
  settleTarget(request);
  return request.url;
}

test.each([
  "/_next/static/%2e%2e/%2e%2e/api/security/keys",
  "/_next/static/../../dashboard",
  "/_next/static/.%2E/%2e./dashboard",
  "/_next/static/..\\..\\dashboard",
  "/api/../sign-in",
  "/./api/session",
  "/api/x/..",
  "/api/..#",
])("%s, which Next would take for another route, leads nowhere", (url) => {
  expect(settled(url)).toBe("/nowhere");
});

test.each(["/.well-known/change-password", "/articles/well...", "/sign-in?returnTo=/../x"])(
  "%s is left as it is",
  (url) => expect(settled(url)).toBe(url),
);
