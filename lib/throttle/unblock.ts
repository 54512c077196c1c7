import type { Services } from "#lib/model/context";
import type { Cap } from "#lib/platform/settings";
import { ipThrottle, linksFromThrottle, ssoThrottle } from "./back-off.ts";
import { ipBudget } from "./budget.ts";

const isIpCap = (setting: string): setting is Cap => /^CAP_\w+_PER_ADDRESS$/.test(setting);

/** The keys of everything that is counted against an IP address, or against its IPv6 /64. */
export function ipThrottleKeys(services: Services, ip: string): string[] {
  const client = { ...services, visitor: { ip } };
  const caps = Object.keys(services.config).filter(isIpCap);
  const counts = [
    ipThrottle(client),
    linksFromThrottle(client),
    ssoThrottle(client),
    ...caps.map((cap) => ipBudget(client, cap)),
  ];
  return counts.map(({ key }) => key);
}

/** Forgets those counts. False if there were none. */
export async function unblockIp(services: Services, ip: string): Promise<boolean> {
  const where = { key: { in: ipThrottleKeys(services, ip) } };
  return (await services.db.throttle.deleteMany({ where })).count > 0;
}
