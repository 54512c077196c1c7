// Whenever the owner is refused, the help desk's panel must name a cause, and one that fits what the owner was told.
import assert from "node:assert/strict";
import { CAUSES } from "#lib/admin/causes";
import { diagnose } from "#lib/admin/diagnose";

const mendedBy = (remedy) => Object.keys(CAUSES).filter((name) => CAUSES[name] === remedy);

/** What stopped a sign-in (see sign-in.ts), and the causes that would explain it. Any cause explains the rest. */
const EXPLANATIONS = [
  [/^told whom to ask/, ["suspended"]],
  [/^locked/, ["locked"]],
  [/^Too many tries/, ["passwordWait", "ipWait", "sendsCapped", "signInCodeWait"]],
  [/password.*(wrong|not right|incorrect|match)|(wrong|incorrect).*password/i, mendedBy("send-link")],
  [/^nothing held/, [...mendedBy("pass"), "sendsCapped", "ipWait"]],
];

/** Returns `result`, which is "in" or what stopped the person. */
export async function checkedAgainstPanel(stage, { browser }, result) {
  if (result === "in" || browser.who !== "owner") return result;
  const named = (await diagnose(stage.services, await stage.profile())).causes.map(({ name }) => name);
  const [, fitting = named] = EXPLANATIONS.find(([told]) => told.test(result)) ?? [];
  const isExplained = named.some((name) => fitting.includes(name));
  assert(isExplained, `The owner was refused with "${result}", and the panel names [${named}]`);
  return result;
}
