// What a dump holds beside its main account: accounts in other states, and a connected site.
import { createServer } from "node:http";
import { stringifyCookie } from "cookie";
import { createApiKey } from "#lib/admin/api/keys";
import { issueAccount } from "#lib/admin/issue-account";
import { suspend } from "#lib/admin/suspend";
import { countRoll } from "#lib/audit/roll";
import { totpCode } from "#lib/mfa/factors/totp";
import { verify } from "#lib/mfa/pipeline/verify";
import { deleteAccount } from "#lib/personal-data/delete-account";
import { startRecovery } from "#lib/recovery/waiting";
import { signIn } from "#lib/sign-in/password";
import { createEdge } from "../../server/edge.ts";
import { mailedToken, move } from "../support/addresses.ts";
import { importContents, OLD_HASHES, OLD_PASSWORD, OLD_SECRET } from "../support/exports.ts";
import { openIdRoundTrip, registerRoundTripClient } from "../support/openid-round-trip.ts";
import { askToRecover } from "../support/recovery.ts";

export async function storeOtherAccounts(realServices, newBrowser) {
  const sent = { mail: [] };
  const senders = { mail: async (letter) => (sent.mail.push(letter), "sent") };
  const world = { services: { ...realServices, senders }, sent };
  async function signedIn(name) {
    const browser = { ...newBrowser(), senders };
    const account = await issueAccount(browser, {
      email: `${name}@example.com`,
      role: "reader",
      withTotp: true,
    });
    await signIn(browser, account);
    await verify(browser, { factorType: "TOTP", answer: totpCode(account.totpSecret, browser.now()) });
    return { account, browser };
  }

  const imported = { email: "imported@example.com", password: OLD_PASSWORD };
  await importContents(world.services, [
    `email,password_hash,totp_secret\n${imported.email},${OLD_HASHES.bcrypt},${OLD_SECRET}\n`,
  ]);
  const member = {
    email: "member@example.com",
    name: "Member",
    subject: "old-42",
    entitlements: ["digital"],
  };
  const list = `email,user_id,name,entitlements\n${member.email},${member.subject},${member.name},digital\n`;
  await importContents(world.services, [list], { keepIds: true });
  const { key: apiKey } = await createApiKey(newBrowser(), "Billing");
  const suspended = await signedIn("suspended");
  await suspend(suspended.browser, suspended.account, "command");
  const deleted = await signedIn("deleted");
  await countRoll(world.services);
  await deleteAccount(deleted.browser, deleted.account.id, { by: "owner" });
  const moved = await signedIn("moved");
  const { undo } = await move(world, moved.browser, "moved-on@example.com");
  const lost = await signedIn("recovering");
  await askToRecover(lost.browser, lost.account);
  await startRecovery(lost.browser, await mailedToken(world, lost.account.email, "/recover/start"));

  return {
    imported,
    member,
    apiKey,
    suspended: suspended.account,
    undo,
    // The app was new when the address changed, so an undo from an unknown browser suspends it.
    undoneAs: "undone-shut",
    recovering: { account: lost.account, cookies: [...lost.browser.jar] },
  };
}

/** Gives `work` the address of the real server entry, which has no pages behind it. */
export async function withProvider(runtime, work) {
  const server = createServer(createEdge(runtime, (_request, response) => response.end()));
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  return work(`http://127.0.0.1:${server.address().port}`).finally(() =>
    server.close().closeAllConnections(),
  );
}

export const storeSite = (runtime, { jar }) =>
  withProvider(runtime, async (origin) => {
    const client = await registerRoundTripClient(runtime.services);
    const cookie = stringifyCookie({ presspass_session: jar.get("session") });
    return { client, tokens: await openIdRoundTrip(() => origin, client, cookie) };
  });
