// Finds every page, route handler and server action, and fails unless each names its access as a string literal.
// Then it asks for each as every kind of visitor, and compares the answers with SENSITIVE_ACTIONS.
import flight from "next/dist/compiled/react-server-dom-turbopack/client.edge.js";
import { SENSITIVE_ACTIONS } from "#lib/model/sensitive-actions";
import { DESKS } from "#lib/paper/article";
import { declarations, findEntryPoints } from "./access/entry-points.ts";
import { gatherVisitors } from "./access/visitors.ts";
import { expect, test } from "./support/fixtures.ts";

const OPEN = ["public", "local", "simulator"];
const KNOWN = [...OPEN, "signed-in", "own-security", ...Object.keys(SENSITIVE_ACTIONS)];

/** These let a visitor in only to open a step-up for something graver, unless they bring a set-up's ticket. */
const LEADS_ON_TO = {
  "askForExportAction app/newsroom/subscribers/actions.ts": "export-subscribers",
  "page app/account/security/add/[method]/page.tsx": "change-factors",
  "page app/account/security/replace/page.tsx": "change-factors",
};

/** With nothing to do for those they let in, these send them where a guard might have. */
const SENDS_ON_TO = { "page app/sign-in/confirm/page.tsx": "verify" };

/** An action that checks its input before asking for a step-up needs good input to get that far. */
const GOOD_INPUT = {
  "changeEmailAction app/account/email/actions.ts": { email: "elsewhere@example.com" },
  "deleteAccountAction app/account/delete/actions.ts": { understood: "on" },
  "deleteOnRequestAction app/admin/accounts/[id]/actions.ts": { understood: "on" },
  "moveAccountAction app/admin/accounts/[id]/actions.ts": { email: "elsewhere@example.com" },
  "inviteStaffAction app/admin/accounts/invite/actions.ts": { email: "elsewhere@example.com" },
  "changePasswordAction app/account/security/password/actions.ts": {
    password: "seven herons read the late edition",
  },
  "saveArticleAction app/newsroom/actions.ts": {
    id: crypto.randomUUID(),
    version: "0",
    headline: "Never saved",
    standfirst: "",
    body: "Never saved.",
    desk: DESKS[0],
    language: "en",
  },
};

/** Nothing tells the others apart where no session is asked for. */
const TRY_OPEN_ONES = ["anonymous", "partial", "basic", "strong but old", "reader"];

const DETOURS = {
  "sign in": /^\/sign-in(\?returnTo=|$)/,
  verify: /^\/verify-mfa(\?verification=|$)/,
  "set up a factor": /^\/account\/security\?returnTo=/,
  "no access": /^\/no-access$/,
  consent: /^\/admin\/consent\?/,
};

/** Worked out from the table of rules alone, and not by the code under test. */
function expectedOf(who, access) {
  if (OPEN.includes(access)) return "admitted";
  if (who === "anonymous") return "sign in";
  if (who === "partial") return "verify";
  if (who === "admin with no factor") {
    return ["own-security", "change-factors"].includes(access) ? "admitted" : "set up a factor";
  }
  const rule = SENSITIVE_ACTIONS[access];
  if (!rule) return "admitted";
  if (["reader", "editor", "support"].includes(who) && !["reader", who].includes(rule.role))
    return "no access";
  if (rule.singleUse || who === "basic" || (who === "strong but old" && rule.maxAge === "fresh"))
    return "verify";
  const isInConsole = ["support", "admin"].includes(rule.role);
  const owesConsent = who === "admin before consent" && isInConsole && access !== "admin-consent";
  return owesConsent ? "consent" : "admitted";
}

const answersInJson = ({ through }) => through === "route" || through === "jsonRoute";

function expectedAt(entry, who) {
  const first = expectedOf(who, entry.access);
  const expected = first === "admitted" ? expectedOf(who, LEADS_ON_TO[entry.name] ?? entry.access) : first;
  if (expected === "admitted") return SENDS_ON_TO[entry.name] ?? expected;
  return answersInJson(entry) ? "forbidden" : expected;
}

async function knock(site, { method, url, actionId }, headers, fields = {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const body = actionId ? await flight.encodeReply([{}, form]) : "{}";
  const response = await fetch(site.url + url, {
    method,
    redirect: "manual",
    headers: {
      ...headers,
      origin: site.url,
      ...(actionId ? { "next-action": actionId } : { "content-type": "application/json" }),
    },
    body: method === "GET" || method === "HEAD" ? undefined : body,
  });
  await response.arrayBuffer();
  return response;
}

function outcomeOf(entry, { status, headers }) {
  const missedAction = entry.actionId && (status === 400 || headers.has("x-nextjs-action-not-found"));
  if (status >= 500 || missedAction) return `fault ${status}`;
  // What is open to all may still send a visitor on, or want a credential of its own.
  if (OPEN.includes(entry.access)) return "admitted";
  if (answersInJson(entry)) return status === 403 ? "forbidden" : "admitted";
  const location = (headers.get("x-action-redirect") ?? headers.get("location") ?? "").split(";")[0];
  return Object.keys(DETOURS).find((name) => DETOURS[name].test(location)) ?? "admitted";
}

test("every page, server action and route handler declares its access", () => {
  const { pages, handlers, actions } = findEntryPoints();
  const all = [...pages, ...handlers, ...actions];
  expect(all.filter(({ access }) => !KNOWN.includes(access)).map(({ name }) => name)).toEqual([]);
  expect(all).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ name: "page app/admin/page.tsx", access: "view-console" }),
      expect.objectContaining({ name: "POST app/api/mfa/verify/route.ts", access: "public" }),
      expect.objectContaining({
        name: "resetMfaAction app/admin/accounts/[id]/actions.ts",
        access: "reset-mfa",
      }),
    ]),
  );
});

test("a guard that is missing, late, not awaited or only in a comment declares nothing", () => {
  const found = declarations(`
    export default async function Page() { /* await guard("public") */ return null; }
    export async function GET() { await readSecrets(); await guard("signed-in"); }
    export async function PUT() { guard("signed-in"); }
    export const POST = route(access, handle);
    export const PATCH = somethingElse("public");
    export { DELETE } from "./elsewhere";`);
  expect(found).toEqual({ default: {}, GET: {}, PUT: {}, POST: {}, PATCH: {}, DELETE: {} });
});

test("every page, server action and route handler admits only those its access implies", async ({ site }) => {
  test.slow();
  const entries = Object.values(findEntryPoints()).flat();
  const visitors = await gatherVisitors(site);
  expect(visitors.partial.session.state).toBe("partial");
  expect(visitors.basic.session.mfaLevel).toBe("basic");
  expect(visitors["strong but old"].session.mfaLevel).toBe("strong");

  const surprises = [];
  const tryAll = async ([who, { cookie, restore }]) => {
    for (const entry of entries) {
      if (OPEN.includes(entry.access) && !TRY_OPEN_ONES.includes(who)) continue;
      await restore();
      const expected = expectedAt(entry, who);
      // Whoever is let in brings no fields, and so changes as little as can be.
      const fields = expected === "admitted" ? {} : GOOD_INPUT[entry.name];
      const got = outcomeOf(entry, await knock(site, entry, { cookie }, fields));
      if (got !== expected)
        surprises.push(`${entry.name} (${entry.access}), as ${who}: ${got}, not ${expected}`);
    }
  };
  await Promise.all(Object.entries(visitors).map(tryAll));
  expect(surprises).toEqual([]);

  for (const entry of entries.filter(({ access }) => access === "local")) {
    const proxied = await knock(site, entry, { "x-forwarded-for": "10.0.0.1" });
    expect(proxied.status, `${entry.name}, through a proxy`).toBe(404);
  }
});
