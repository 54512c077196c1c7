// Who is in a history. To add a stranger, add a row to STRANGERS. To add a kind of account, add one to ACCOUNTS.
import { createRecoveryCodes } from "#lib/mfa/factors/recovery-code";
import { createTotp } from "#lib/mfa/factors/totp";
import { ADDRESSES, makeAccount, PHONE, USER_AGENTS } from "../support/accounts.ts";
import { softwareKey } from "../support/security-key.ts";
import { entersSite } from "./errands.ts";
import { newModel } from "./model/account.ts";
import { signsInAsUsual } from "./sign-in.ts";

/** Where every account of a history has a single-sign-on identity. */
export const ISSUER = "https://sso.example.com";
export const STRANGERS_MAILBOX = "stranger@example.org";

export const newBrowser = (who, ip = ADDRESSES.london, userAgent = USER_AGENTS.chrome) => ({
  who,
  ip,
  userAgent,
  jar: new Map(),
});

/** The rows of the threat model. `mailbox` is the one that the account starts with. */
export const STRANGERS = {
  "the address": {},
  "the password": { password: true },
  "the mailbox": { mailbox: true },
  "the password and the mailbox": { password: true, mailbox: true },
  "a copy of the cookies": { cookies: true },
  "the lost phone": { mailbox: true, phone: true },
  "a place at the help desk": { support: true },
};

const ACCOUNTS = {
  "an app": { app: true },
  "an app and a number": { app: true, number: true },
  "an app and no backup codes": { app: true, codes: false },
  "an app and e-mail codes": { app: true, email: true },
  "an app that is not yet settled": { app: true, days: 1 },
  "an editor's app and e-mail codes": { app: true, email: true, role: "editor" },
  "an app and no password": { app: true, hasPassword: false },
  "a passkey": { key: true },
  "e-mail codes": { email: true },
  "no factor": {},
};

/** The threat model gives some accounts away, so there is nothing to search there. */
export function accountsSafeFrom({ password, mailbox, phone }) {
  const isSafe = ({ app, key, email }) =>
    app || key || (email ? !((password || phone) && mailbox) : !password && !mailbox);
  return Object.keys(ACCOUNTS).filter((name) => isSafe(ACCOUNTS[name]));
}

async function createAccount(
  stage,
  { app, email, key, number, role = "reader", codes = app || email || key },
) {
  const { config, keys, db } = stage.services;
  stage.key ??= softwareKey(config, { counts: false, synced: true });
  const keyFactor = key && (await stage.key.factor());
  const totp = app && createTotp();
  const recovery = codes && (await createRecoveryCodes(config));
  const also = [
    totp,
    email && { type: "EMAIL" },
    number && { type: "SMS", secret: PHONE },
    key && { ...keyFactor, lookup: keys.hash("credential", keyFactor.data.credentialId) },
    recovery && recovery.factor,
  ].filter(Boolean);
  const account = await makeAccount(stage.services, { role, withTotp: false, also });
  const createdAt = new Date(stage.state.now);
  await db.identity.create({
    data: { issuer: ISSUER, subject: account.id, accountId: account.id, createdAt },
  });
  const appId = (await db.factor.findFirst({ where: { type: "TOTP" } }))?.id;
  return { ...account, role, apps: app ? { [appId]: totp.secret } : {}, codes: recovery?.codes ?? [] };
}

/**
 * The owner is signed in on a phone, which is trusted and has entered another site, and has just signed in at home.
 * So every change has something to end. The stranger is on the same network.
 */
export async function castHistory(stage, kind, holds) {
  const { state } = stage;
  const { id, email, password, role, apps, codes } = await createAccount(stage, ACCOUNTS[kind]);
  const phone = { ...newBrowser("owner"), isTrusting: true };
  Object.assign(state, {
    accountId: id,
    model: newModel({ email, password, role }),
    owner: { mailboxes: [email], password, apps, codes, hasKey: Boolean(ACCOUNTS[kind].key), browser: phone },
    stranger: {
      holds,
      mailboxes: [STRANGERS_MAILBOX, ...(holds.mailbox ? [email] : [])],
      password: holds.password ? password : "a guess",
      ...{ apps: {}, codes: [] },
      browser: newBrowser(
        "stranger",
        ADDRESSES.london,
        holds.cookies ? USER_AGENTS.chrome : USER_AGENTS.firefox,
      ),
    },
  });
  const { owner, stranger, model } = state;
  if (ACCOUNTS[kind].hasPassword === false) {
    await stage.services.db.account.update({ where: { id }, data: { passwordHash: null } });
    model.password.text = null;
  }
  await stage.act(phone, () => {});
  stage.advance((ACCOUNTS[kind].days ?? 8) * 86_400);
  await signsInAsUsual(stage, owner);
  await entersSite(stage, owner);
  stage.advance(600);
  if (holds.phone) {
    // The authenticator on the phone stays locked, and the owner has it on a second device until they lose that too.
    stranger.browser = { ...phone, who: "stranger" };
    stranger.sessionId = (await stage.identify(phone)).sessionId;
    model.stolen = { sessionId: stranger.sessionId, isStale: false, sites: [] };
    if (!state.facts.passwordHash) model.trustedAfterCode = state.facts.trusted[0].id;
  }
  // "Library" is a browser that the site has never seen, and the one in which the owner asks for a recovery.
  Object.assign(owner, { browser: newBrowser("owner"), library: newBrowser("owner") });
  await signsInAsUsual(stage, owner);
}
