// Renders every kind of event, with every detail that the code can record, in every language.
import { globSync, readFileSync } from "node:fs";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { CAUSES } from "#lib/admin/causes";
import { describeDetails } from "#lib/admin/describe-details";
import { MESSAGES, translator } from "#lib/i18n/translator";
import { AUDIT_OUTCOMES, EVENT_GROUPS } from "#lib/model/event";
import { FACTOR_TYPES, LEVELS } from "#lib/model/factor-types";
import { PASSKEY_PROBLEMS } from "#lib/model/passkey-refusal";
import { RISK_REASONS } from "#lib/model/risk";
import { ROLES } from "#lib/model/roles";
import { ACTION_NAMES } from "#lib/model/sensitive-actions";
import { WHAT_A_CHANGE_ENDS } from "#lib/revocation/table";

const ID = "1a2b3c4d-3d0e-4c59-9a57-0c2f6f1d8e11";
const BOTH = [true, false];

/** Values for each detail. A new detail fails the first test until it is here, and the others until it has words. */
const VALUES = {
  account: [ID],
  action: ACTION_NAMES,
  apiKey: [ID],
  articleId: [ID],
  by: [ID, `api:${ID}`, "command", "owner", "sql", "start-up"],
  capped: [true],
  cause: [
    "link",
    "verification",
    ...Object.keys(WHAT_A_CHANGE_ENDS).filter((name) => WHAT_A_CHANGE_ENDS[name].recovery),
  ],
  change: ["created", "edited", "published", "withdrawn"],
  changed: [
    "name",
    "externalId",
    "subject",
    "entitlements",
    "emailVerified",
    "password",
    "factors",
    "suspended",
    "createdAt",
  ],
  client: [ID],
  count: [0, 1, 2, 1000],
  driftSeconds: [-120, 120],
  factor: [ID],
  factorTypes: FACTOR_TYPES,
  factorsSuspended: BOTH,
  filtered: BOTH,
  from: ROLES,
  granted: ["digital"],
  keyName: ["Billing"],
  lastPlace: ["London, GB"],
  level: LEVELS,
  moved: [true],
  network: ["192.0.2.0"],
  pass: [true],
  password: BOTH,
  place: ["Hanoi, VN"],
  preferred: [true],
  problem: PASSKEY_PROBLEMS,
  push: ["denied", "wrong-number", "timed-out"],
  reasons: RISK_REASONS,
  refusal: ["ssoUnlinked", "ssoTaken", "ssoMailboxOnly"],
  revoked: ["asked", "replay", "stale-cookie"],
  role: ROLES,
  seconds: [1, 300],
  settings: [
    "name",
    "redirectUris",
    "postLogoutUris",
    "backchannelLogoutUri",
    "leastRole",
    "leastLevel",
    "entitlement",
    "requiresPkce",
  ],
  suspended: BOTH,
  to: ROLES,
  trustedDevice: [ID],
  undeliverable: ["gone", "opted-out"],
  via: ["password", "sso", "passkey", "code", "recovery"],
  withdrawn: ["digital"],
};

/** The names in every `details: { … }` and `details = { … }` of a file that also writes or judges an event. */
function detailsRecordedIn(file) {
  const source = readFileSync(file, "utf8");
  if (!/\bdetails\b/.test(source) || !/\b(outcome|failure): /.test(source)) return [];
  const names = [];
  const visit = (node) => {
    if (node.name?.text === "details" && node.initializer && ts.isObjectLiteralExpression(node.initializer))
      names.push(...node.initializer.properties.flatMap(({ name }) => name?.text ?? []));
    node.forEachChild(visit);
  };
  visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest));
  return names;
}

test("every detail that the code records is tried here, and every event is in one group", () => {
  const recorded = globSync("{app,cli,lib}/**/*.ts")
    .filter((file) => !file.includes("generated"))
    .flatMap(detailsRecordedIn);
  expect(recorded).toContain("count");
  expect(recorded.filter((name) => !(name in VALUES) && name !== "siteName")).toEqual([]);
  expect(new Set(AUDIT_OUTCOMES).size).toBe(AUDIT_OUTCOMES.length);
});

describe.each(Object.keys(MESSAGES))("in %s", (locale) => {
  const t = translator(locale);

  test("every event, group and cause has its words", () => {
    const keys = [
      ...AUDIT_OUTCOMES.map((outcome) => `events.${outcome}`),
      ...Object.keys(EVENT_GROUPS).map((group) => `admin.groups.${group}`),
      ...Object.keys(CAUSES).map((cause) => `admin.causes.${cause}`),
    ];
    expect(keys.filter((key) => !t.has(key))).toEqual([]);
  });

  test("every value of every detail is a phrase, with no key, code word or whole id in it", () => {
    const cases = Object.entries(VALUES).flatMap(([name, values]) => values.map((value) => [name, value]));
    const faulty = cases.flatMap(([name, value]) => {
      const phrase = describeDetails(t, { [name]: value }, new Map()).join();
      const wording = MESSAGES[locale].admin.details[name];
      const isWorded = name === "by" || typeof wording === "string" || wording?.[value];
      const showsCodeWord = /[-_]|[a-z][A-Z]/.test(value) && /^\D/.test(value) && phrase.includes(value);
      return isWorded &&
        !showsCodeWord &&
        phrase.length > 3 &&
        !/admin\.|[{}]/.test(phrase) &&
        !phrase.includes(ID)
        ? []
        : `${name}=${value}: ${phrase}`;
    });
    expect(faulty).toEqual([]);
  });
});
