import { createRecoveryCodes } from "#lib/mfa/factors/recovery-code";
import { createTotp } from "#lib/mfa/factors/totp";
import { ADDRESSES, makeAccount, USER_AGENTS } from "../support/accounts.ts";
import { softwareKey } from "../support/security-key.ts";
import { ISSUER, signsIn } from "./owner.ts";

export const newBrowser = (ip = ADDRESSES.london, userAgent = USER_AGENTS.chrome) => ({
  ip,
  userAgent,
  jar: new Map(),
});

/** The rows of the threat model. */
export const THREATS = {
  "the address": {},
  "the password": { password: true },
  "the mailbox": { mailbox: true },
  "the password and the mailbox": { password: true, mailbox: true },
  "a copy of the cookies": { cookies: true },
};

const ACCOUNTS = {
  "an app": { app: true },
  "an app and no backup codes": { app: true, codes: false },
  "an app and e-mail codes": { app: true, email: true },
  "an editor's app and e-mail codes": { app: true, email: true, role: "editor" },
  "a passkey": { key: true },
  "e-mail codes": { email: true },
  "no factor": {},
};

/** The threat model gives some accounts away: there is nothing to search there. */
export function accountsSafeFrom({ password, mailbox }) {
  const isSafe = ({ app, key, email }) =>
    app || key || (email ? !(password && mailbox) : !password && !mailbox);
  return Object.keys(ACCOUNTS).filter((name) => isSafe(ACCOUNTS[name]));
}

/** An account whose owner has just signed in at home, and a stranger on the same network. */
export async function castHistory(stage, kind, holds) {
  const { app, email, key, role, codes = app || email || key } = ACCOUNTS[kind];
  const { config, keys } = stage.services;
  stage.key ??= softwareKey(config, { counts: false, synced: true });
  const keyFactor = key && (await stage.key.factor());
  const totp = app && createTotp();
  const recovery = codes && (await createRecoveryCodes(config));
  const also = [
    totp,
    email && { type: "EMAIL" },
    key && { ...keyFactor, lookup: keys.hash("credential", keyFactor.data.credentialId) },
    recovery && recovery.factor,
  ].filter(Boolean);
  const account = await makeAccount(stage.services, { role, withTotp: false, also });

  await stage.services.db.identity.create({
    data: {
      issuer: ISSUER,
      subject: account.id,
      accountId: account.id,
      createdAt: new Date(stage.state.now),
    },
  });

  stage.state.accountId = account.id;
  const appId = (await stage.profile()).factors.find(({ type }) => type === "TOTP")?.id;
  stage.state.owner = {
    mailboxes: [account.email],
    password: account.password,
    apps: app ? { [appId]: totp.secret } : {},
    hasKey: Boolean(key),
    codes: recovery?.codes ?? [],
    browser: newBrowser(),
  };
  stage.state.stranger = {
    holds,
    email: account.email,
    password: holds.password ? account.password : "a guess",
    browser: newBrowser(ADDRESSES.london, holds.cookies ? USER_AGENTS.chrome : USER_AGENTS.firefox),
  };
  await signsIn(stage);
}
