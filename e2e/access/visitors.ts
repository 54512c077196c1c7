import { expect, request } from "@playwright/test";
import { giveConsent } from "#lib/admin/consent";
import { systemContext } from "#lib/model/context";

/** Signs in through the API, and returns the browser's cookies with the row of its session. */
async function arrive(
  site,
  { role, withTotp = true, verifies = withTotp, trusted = false, consents = false },
) {
  const { db } = site.services;
  const account = await site.account({ role, withTotp });
  const browser = await request.newContext({ baseURL: site.url });
  const post = async (path, data) => expect(await browser.post(path, { data })).toBeOK();
  const signIn = () => post("/api/auth/sign-in", { email: account.email, password: account.password });
  const session = () => db.session.findFirstOrThrow({ where: { accountId: account.id } });

  await signIn();
  if (verifies) {
    await post("/api/mfa/verify", { factorType: "TOTP", code: site.code(account), rememberDevice: trusted });
  }
  if (trusted) await signIn();
  if (consents) await giveConsent(systemContext(site.services, "command"), await session());

  const { cookies } = await browser.storageState();
  await browser.dispose();
  const row = await session();
  return {
    cookie: cookies.map(({ name, value }) => `${name}=${value}`).join("; "),
    session: row,
    /** Undoes a sign-out or a step-up, so that each entry point meets the same visitor. */
    async restore() {
      await db.session.deleteMany({ where: { accountId: account.id } });
      await db.$executeRaw`
        INSERT INTO sessions SELECT * FROM jsonb_populate_record(NULL::sessions, ${JSON.stringify(row)}::jsonb)`;
    },
  };
}

/** Those who fall short by their session are admins, so that nothing else can be what stops them. */
export async function gatherVisitors(site) {
  const old = await arrive(site, { role: "admin", consents: true });
  await site.advance(site.services.config.MFA_STEP_UP_SECONDS + 1);
  return {
    anonymous: { cookie: "", restore: async () => {} },
    partial: await arrive(site, { role: "admin", verifies: false }),
    basic: await arrive(site, { role: "admin", trusted: true, consents: true }),
    "strong but old": old,
    reader: await arrive(site, { role: "reader" }),
    editor: await arrive(site, { role: "editor" }),
    support: await arrive(site, { role: "support", consents: true }),
    "admin with no factor": await arrive(site, { role: "admin", withTotp: false }),
    "admin before consent": await arrive(site, { role: "admin" }),
    admin: await arrive(site, { role: "admin", consents: true }),
  };
}
