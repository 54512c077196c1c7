import { findEmailChanges } from "#lib/accounts/email-changes";
import { openSecret } from "#lib/accounts/factors";
import { eventsOf } from "#lib/audit/history";
import { latestDeliveries } from "#lib/delivery/deliveries";
import type { KeyData } from "#lib/mfa/factors/webauthn-ceremony";
import type { Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";

type Reader = (services: Services, profile: Profile) => unknown;

const ofAccount = ({ account }: Profile) => ({ accountId: account.id });

/**
 * What the download holds, by table. Each function names the fields that it gives out, so a new column with a secret
 * cannot leak.
 */
export const READERS: Record<string, Reader> = {
  accounts(_services, { account }) {
    const { id, email, role, locale, createdAt, preferredFactor, attempts, sends, lastSighting } = account;
    const { suspendedAt, emailCodesBarred, linkingBarred, repeats, recovery } = account;
    const { emailVerified, name, externalId, subject, entitlements } = account;
    return {
      ...{ emailVerified, name, externalId, subject, entitlements },
      ...{ id, email, role, locale, createdAt, preferredFactor, attempts, sends, lastSighting },
      ...{ suspendedAt, emailCodesBarred, linkingBarred, repeats },
      recovery: recovery && { browser: recovery.browser, place: recovery.place, readyAt: recovery.readyAt },
      pass: account.pass && { expiresAt: account.pass.expiresAt, used: account.pass.used },
      hasPassword: account.passwordHash !== null,
      knownDevices: account.knownDevices.length,
      passwordUnproven: account.passwordUnproven,
      strongBrowsers: account.strongBrowsers.length,
    };
  },
  factors: ({ keys }, { factors }) =>
    factors.map((factor) => {
      const { id, type, name, status, createdAt, lastUsedAt } = factor;
      const phone = type === "SMS" ? openSecret(keys, factor) : undefined;
      const { aaguid, synced, transports } = factor.data as Partial<KeyData>;
      return { id, type, name, status, createdAt, lastUsedAt, phone, aaguid, synced, transports };
    }),
  sessions: ({ db }, profile) =>
    db.session.findMany({
      where: ofAccount(profile),
      select: {
        state: true,
        mfaLevel: true,
        factorTypes: true,
        browser: true,
        place: true,
        createdAt: true,
        lastSeenAt: true,
        expiresAt: true,
      },
    }),
  trusted_devices: ({ db }, profile) =>
    db.trustedDevice.findMany({
      where: ofAccount(profile),
      select: { browser: true, place: true, lastUsedAt: true, expiresAt: true },
    }),
  identities: ({ db }, profile) =>
    db.identity.findMany({
      where: ofAccount(profile),
      select: { issuer: true, subject: true, createdAt: true },
    }),
  async client_sessions({ db }, profile) {
    const entered = await db.clientSession.findMany({
      where: { session: ofAccount(profile) },
      include: { client: true },
    });
    return entered.map(({ client, authenticatedAt }) => ({ site: client.name, authenticatedAt }));
  },
  async address_changes(services, profile) {
    const changes = await findEmailChanges(services, services.db, ofAccount(profile));
    return changes.map(({ from, to, afterEvent, undone, expiresAt }) => ({
      from,
      to,
      confirmed: afterEvent !== null,
      undone: undone !== undefined,
      expiresAt,
    }));
  },
  deliveries: ({ db }, { account }) => latestDeliveries(db, account.id),
  sign_in_waits: ({ db }, profile) =>
    db.signInWait.findMany({ where: ofAccount(profile), select: { kind: true, network: true, at: true } }),
  async audit_events({ db }, { account }) {
    // Where an admin acted, the network and the browser are the admin's own.
    return (await eventsOf(db, account.id)).map((event) =>
      event.details.by && event.details.by !== account.id ? { ...event, ip: null, userAgent: "" } : event,
    );
  },
};

/** Everything held about an account, without its secrets. */
export async function gatherData(services: Services, profile: Profile): Promise<Record<string, unknown>> {
  const data: Record<string, unknown> = { exportedAt: new Date(services.now()) };
  for (const [table, read] of Object.entries(READERS)) {
    data[table === "accounts" ? "account" : table] = await read(services, profile);
  }
  return data;
}
