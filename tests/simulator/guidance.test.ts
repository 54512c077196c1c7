import { expect, test } from "vitest";
import { guidanceFor } from "#lib/simulator/guidance";

const OFFERS = ["TOTP", "EMAIL"].map((factorType) => ({ factorType }));
const form = (query = {}, step = {}) => ({
  page: "/verify-mfa",
  query,
  step: { step: "verifying", lockedSeconds: 0, offers: OFFERS, ...step },
});
const verified = { page: "/verify-mfa", step: { step: "verified" } };
const signedIn = (page, factorTypes = ["TOTP"]) => ({ page, visit: { session: { factorTypes } } });

test.each([
  ["invalid", form(), undefined],
  ["invalid", verified, "verified"],
  ["invalid", signedIn("/dashboard"), "signedIn"],
  ["invalid", signedIn("/dashboard", ["TRUSTED_DEVICE"]), "reset"],
  ["invalid", form({ method: "EMAIL" }), "pickMethod"],
  ["invalid", form({ show: "lost" }), "back"],
  ["sentExpired", { page: "/sign-in" }, "signedOut"],
  ["sentExpired", form({ method: "EMAIL" }), "send"],
  ["verified", form({}, { lockedSeconds: 300 }), "locked"],
  ["unlocked", form({}, { lockedSeconds: 300 }), undefined],
  ["abandoned", signedIn("/newsroom"), "publish"],
  ["keyVerified", form(), "reset"],
  ["passkeyUnverified", signedIn("/dashboard"), "signedIn"],
  ["passkeyUnverified", form(), "cancel"],
  ["clockFixed", form({ show: "clock" }), "newCode"],
])("with %s due on %j, the detour is %s", (due, screen, detour) => {
  expect(guidanceFor(due, { screen, conditions: { skew: "exact" } }).detour).toBe(detour);
});

const guide = (due, screen, more) => guidanceFor(due, { screen, conditions: { skew: "exact" }, ...more });

test("a pass that has run out is not asked for", () => {
  expect(guide("passUsed", form(), { hasPass: true }).detour).toBeUndefined();
  expect(guide("passUsed", form(), { hasPass: false }).detour).toBe("reset");
});

test.each(["recoveryAsked", "skipped"])("another method's form leads back to the app's, for %s", (due) => {
  expect(guide(due, form({ method: "EMAIL" }))).toMatchObject({ detour: "pickMethod", goal: "TOTP" });
});
