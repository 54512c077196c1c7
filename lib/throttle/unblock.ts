import type { Services } from "#lib/model/context";
import { ipThrottle, linksFromThrottle, ssoThrottle } from "./back-off.ts";
import { ipBudget } from "./budget.ts";

const IP_CAPS = [
  "CAP_HASHES_PER_ADDRESS",
  "CAP_MAILS_PER_ADDRESS",
  "CAP_TEXTS_PER_ADDRESS",
  "CAP_EVENTS_PER_ADDRESS",
  "CAP_SSO_PER_ADDRESS",
] as const;

/** The keys of all that is counted against a IP address, or its IPv6 /64. */
export function ipThrottleKeys(services: Services, ip: string): string[] {
  const client = { ...services, visitor: { ip } };
  const counts = [
    ipThrottle(client),
    linksFromThrottle(client),
    ssoThrottle(client),
    ...IP_CAPS.map((cap) => ipBudget(client, cap)),
  ];
  return counts.map(({ key }) => key);
}

/** Forgets those counts. False if there were none. */
export async function unblockIp(services: Services, ip: string): Promise<boolean> {
  const where = { key: { in: ipThrottleKeys(services, ip) } };
  return (await services.db.throttle.deleteMany({ where })).count > 0;
}
