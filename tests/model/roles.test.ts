import { expect, test } from "vitest";
import { hasRole, ROLES } from "#lib/model/roles";
import { ACTION_NAMES, roleNeededFor, SENSITIVE_ACTIONS } from "#lib/model/sensitive-actions";
import { demandOf } from "#lib/provider/demand";

const staffActionsOf = (role, settings = {}) =>
  ACTION_NAMES.filter(
    (action) => SENSITIVE_ACTIONS[action].role !== "reader" && hasRole(role, roleNeededFor(settings, action)),
  );

test("support staff can open the console, help and issue a pass, and do no other work of the staff", () => {
  expect(staffActionsOf("support")).toEqual(["admin-consent", "view-console", "help-account", "issue-pass"]);
  expect(staffActionsOf("reader")).toEqual([]);
});

test("a setting keeps the list of subscribers to admins", () => {
  const lists = (role, SUBSCRIBERS_ADMINS_ONLY) =>
    staffActionsOf(role, { SUBSCRIBERS_ADMINS_ONLY }).filter((action) => action.endsWith("-subscribers"))
      .length;
  expect([lists("editor", false), lists("editor", true), lists("admin", true)]).toEqual([2, 0, 2]);
});

test.each([
  ["editor", undefined, ["editor", "admin"]],
  ["reader", "editor", ["editor", "admin"]],
  ["support", undefined, ["support", "admin"]],
  ["editor", "support", ["admin"]],
  ["support", "editor", ["admin"]],
])("a site registered for %s that asks for %s admits %j", (leastRole, asked, admitted) => {
  const demand = demandOf({ leastRole, leastLevel: "none" }, { least_role: asked });
  expect(ROLES.filter((role) => hasRole(role, demand.leastRole))).toEqual(admitted);
});
