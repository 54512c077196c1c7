import type { Identity } from "#lib/generated/client";
import type { Account } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { canSignInByCode } from "#lib/model/sign-in-code";
import type { Queryable } from "#lib/platform/database/client";
import { isSameIssuer, type SsoProvider } from "#lib/platform/sso-providers";

export interface LinkedProvider {
  identity: Identity;
  /** Missing if the site no longer uses the identity's issuer. */
  provider?: SsoProvider;
}

/** The account's identities, oldest first. */
export async function linkedProviders(
  { db, config }: Pick<Services, "config"> & { db: Queryable },
  { id }: Account,
): Promise<LinkedProvider[]> {
  const identities = await db.identity.findMany({ where: { accountId: id }, orderBy: { createdAt: "asc" } });
  return identities.map((identity) => ({
    identity,
    provider: config.ssoProviders.find(({ issuer }) => isSameIssuer(issuer, identity.issuer)),
  }));
}

export const nameOfLink = ({ identity, provider }: LinkedProvider) => provider?.name ?? identity.issuer;

/** Whether another first step remains without this issuer. A passkey does not count, since it can be removed. */
export function canUnlink(
  services: Services,
  account: Account,
  links: LinkedProvider[],
  issuer: string,
): boolean {
  const hasOtherProvider = links.some(({ identity, provider }) => provider && identity.issuer !== issuer);
  return account.passwordHash !== null || canSignInByCode(services, account) || hasOtherProvider;
}
