import type { Services } from "#lib/model/context";
import { ipThrottle, linksFromThrottle, ssoThrottle } from "./back-off.ts";
import { addressBudget } from "./budget.ts";

const ADDRESS_CAPS = [
  "CAP_HASHES_PER_ADDRESS",
  "CAP_MAILS_PER_ADDRESS",
  "CAP_TEXTS_PER_ADDRESS",
  "CAP_EVENTS_PER_ADDRESS",
  "CAP_SSO_PER_ADDRESS",
] as const;

/** Forgets all that is counted against a client address, or its IPv6 /64. False if there was nothing. */
export async function unblockIp(services: Services, ip: string): Promise<boolean> {
  const client = { ...services, visitor: { ip } };
  const counts = [
    ipThrottle(client),
    linksFromThrottle(client),
    ssoThrottle(client),
    ...ADDRESS_CAPS.map((cap) => addressBudget(client, cap)),
  ];
  const where = { key: { in: counts.map(({ key }) => key) } };
  return (await services.db.throttle.deleteMany({ where })).count > 0;
}
