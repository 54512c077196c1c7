// Two instances in production mode, under load on loopback, while things break. Takes a few minutes.
import { setTimeout as pause } from "node:timers/promises";
import { buildSite } from "../../scripts/tasks.ts";
import { startDeployment } from "../deployment/deployment.ts";
import { startWebhookReceiver } from "../support/billing.ts";
import { registerRoundTripClient } from "../support/openid-round-trip.ts";
import { startBilling } from "./billing.ts";
import { checkAftermath } from "./checks.ts";
import { FAULTS, untilHealthy } from "./faults.ts";
import { startLoad } from "./load.ts";

const ROUNDS = 4;
const CALM_MS = 1000;

buildSite();
const receiver = await startWebhookReceiver();
const deployment = await startDeployment({
  ...receiver.env,
  DELIVERY_TIMEOUT_SECONDS: "2",
  // One lockout lasts the whole run, and all users share one address.
  MFA_LOCKOUT_SECONDS: "3600",
  THROTTLE_ADDRESS_FAILURES: "1000000",
});
const live = { ...deployment, receiver };
const billing = await startBilling(live);
const load = startLoad(live, await registerRoundTripClient(live.services));
try {
  let faults = 0;
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, cause] of Object.entries(FAULTS)) {
      await pause(CALM_MS);
      console.log(`Fault ${++faults}: ${name}`);
      await cause(live, round);
      await untilHealthy(live);
    }
  }
  await Promise.all([load.stop(), billing.stop()]);
  console.log("Waiting for the last notifications…");
  const counted = { ...(await checkAftermath(live, load)), ...(await billing.check()) };
  console.table({ faults, accounts: load.accounts.length, ...counted, slowest503Ms: load.slowest503Ms });
  console.table(load.answers);
  console.log("Every promise held.");
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  live.relay.set("up");
  await live.stop();
  process.exit();
}
