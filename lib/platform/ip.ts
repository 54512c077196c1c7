import ipaddr from "ipaddr.js";

/** One spelling per IP address, IPv4 inside IPv6 unwrapped. Null for anything that is not an address. */
export function canonicalIp(text: string | undefined): string | null {
  // Some proxies append the client's port.
  const bare = text?.replace(/^\[(.+)\](:\d+)?$/, "$1").replace(/^([\d.]+):\d+$/, "$1");
  return bare && ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : null;
}

function network(ip: string, ipv4Bits: number, ipv6Bits: number): string {
  return ip.includes(":")
    ? ipaddr.IPv6.networkAddressFromCIDR(`${ip}/${ipv6Bits}`).toString()
    : ipaddr.IPv4.networkAddressFromCIDR(`${ip}/${ipv4Bits}`).toString();
}

/** One IPv6 customer holds a whole /64. Clients with no IP address count as one. */
export const throttledNetwork = (ip: string | null) => (ip ? network(ip, 32, 64) : "unknown");

export const isLoopback = (ip: string | null) => ip !== null && ipaddr.process(ip).range() === "loopback";

export const auditedNetwork = (ip: string) => network(ip, 24, 48);

export function isInRanges(ip: string, ranges: string[]): boolean {
  return ranges.some((range) => {
    const parsed = ipaddr.process(ip);
    if (!range.includes("/")) return ipaddr.process(range).toString() === parsed.toString();
    const [base, bits] = ipaddr.parseCIDR(range);
    return base.kind() === parsed.kind() && parsed.match(base, bits);
  });
}
