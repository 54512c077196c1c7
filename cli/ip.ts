import { canonicalIp } from "#lib/platform/ip";
import { OperatorError } from "#lib/platform/operator-error";
import { unblockIp } from "#lib/throttle/unblock";
import { withContext, type Command } from "./command.ts";

export const unblockCommand: Command = {
  name: "address unblock",
  usage: "--address IP",
  summary: "Lifts every wait of a client address, or of its IPv6 /64.",
  options: { address: { type: "string" } },
  run(flags) {
    const ip = typeof flags.address === "string" && canonicalIp(flags.address.trim());
    if (!ip) throw new OperatorError("--address needs an IP address.");
    return withContext(async (ctx) => {
      const wasCounted = await unblockIp(ctx, ip);
      console.log(wasCounted ? `${ip} is unblocked.` : `Nothing was counted against ${ip}.`);
    });
  },
};
