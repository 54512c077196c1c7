import { expect, test } from "vitest";
import { describeDetails } from "#lib/admin/describe-details";
import { translator } from "#lib/i18n/translator";

const ARTICLE = "7b0c1f52-3d0e-4c59-9a57-0c2f6f1d8e11";
const FACTOR = "1a2b3c4d-3d0e-4c59-9a57-0c2f6f1d8e11";
const inWords = (details, locale = "en") =>
  describeDetails(translator(locale), details, new Map([[ARTICLE, "The {bridge} opens"]]));

test.each([
  [{ articleId: ARTICLE, change: "published" }, ["“The {bridge} opens”", "Published"]],
  [{ from: "reader", to: "editor" }, ["Old role: Reader", "New role: Editor"]],
  [
    { via: "sso", reasons: ["new-device", "impossible-travel"] },
    ["Through single sign-on", "New device", "Impossible travel"],
  ],
  [{ action: "view-subscribers" }, ["To see subscribers' personal data"]],
  [{ count: 0 }, ["None was open"]],
  [{ count: 1 }, ["1 ended"]],
  [{ count: 2 }, ["2 ended"]],
  [{ client: FACTOR }, ["Site: one that was removed (1a2b3c4d)"]],
  [{ by: FACTOR }, ["By a member of staff whose account is deleted (1a2b3c4d)"]],
  [{ by: `api:${FACTOR}`, keyName: "Billing" }, ["By the API key “Billing”"]],
  [{ seconds: 600 }, ["For 10 minutes"]],
  [{ driftSeconds: -120 }, ["Device’s clock 2 minutes behind"]],
  [{ driftSeconds: 120 }, ["Device’s clock 2 minutes ahead"]],
  [{ filtered: false }, ["All subscribers"]],
  [{ factor: FACTOR }, ["Method ID 1a2b3c4d"]],
  [{ reasons: [], trustedDevice: undefined }, []],
])("%j is put in words", (details, phrases) => {
  expect(inWords(details)).toEqual(phrases);
});

test("a detail or a value that has no wording is still shown, under its name", () => {
  expect(inWords({ oldBadge: true, via: "carrier.pigeon" })).toEqual([
    "Old badge: Yes",
    "Via: carrier.pigeon",
  ]);
});

test("the words are in the admin's language", () => {
  expect(inWords({ seconds: 600, via: "password" }, "vi")).toEqual(["Trong 10 phút", "Bằng mật khẩu"]);
});
