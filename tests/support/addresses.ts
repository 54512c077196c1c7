import { randomUUID } from "node:crypto";
import { runDueJobs } from "#lib/jobs/run";
import { confirmEmailChange } from "#lib/self-service/email-change/confirm";
import { requestEmailChange } from "#lib/self-service/email-change/request";
import { currentVisit } from "#lib/session/load";

export const newAddress = () => `${randomUUID()}@example.com`;

/** The token of the newest link to `path` that this address was mailed. */
export async function mailedToken(world, email, path) {
  await runDueJobs(world.services);
  const letter = world.sent.mail.findLast(({ to, text }) => to === email && text.includes(`${path}?token=`));
  return letter?.text.match(/token=([^\s&]+)/)[1];
}

/** Returns the token that the new address is mailed. */
export async function askToMove(world, browser, to) {
  await requestEmailChange(browser, await currentVisit(browser), to);
  return mailedToken(world, to, "/confirm");
}

export const confirmMove = async (browser, token) =>
  confirmEmailChange(browser, await currentVisit(browser), token);

/** A whole change of address. `undo` is the token that the old one is mailed. */
export async function move(world, browser, to = newAddress()) {
  const { email } = (await currentVisit(browser)).account;
  await confirmMove(browser, await askToMove(world, browser, to));
  return { to, undo: await mailedToken(world, email, "/undo") };
}
