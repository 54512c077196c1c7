import { requestSignInCode } from "#lib/sign-in/code/request";
import { verifySignInCode } from "#lib/sign-in/code/verify";

export const codeIn = ({ text }) => text.match(/^\d{6,8}$/m)?.[0];

export const otherThan = (code) => (code === "00000000" ? "11111111" : "00000000");

/** Asks for a sign-in code in this browser, and reads it from the mail. */
export async function askCode(world, browser, email, more = {}) {
  const { outcome } = await requestSignInCode(browser, { email, ...more });
  if (outcome !== "CHALLENGE_READY") throw new Error(`No code was sent: ${outcome}`);
  return codeIn(world.sent.mail.findLast(({ to }) => to === email));
}

export async function signInByCode(world, { email }, browser = world.browser()) {
  const result = await verifySignInCode(browser, { code: await askCode(world, browser, email) });
  return { browser, result };
}

/** Like `world.account`, for a reader who never chose a password. */
export async function withoutPassword(world, options) {
  const account = await world.account(options);
  delete account.password;
  await world.services.db.account.update({ where: { id: account.id }, data: { passwordHash: null } });
  return account;
}
