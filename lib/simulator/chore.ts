import type { Chore } from "#lib/model/context";
import { runtime } from "#lib/web/handover";
import { pruneSandboxes, SANDBOX_SCHEMA } from "./sandboxes.ts";

export const sandboxChore: Chore = {
  name: "prune-sandboxes",
  everyMinutes: 10,
  async run({ config, now }) {
    // A site without the simulator is not given its schema.
    if (config.mode === "production" && !config.SIMULATOR_ENABLED) return;
    await pruneSandboxes(await runtime().openSchema(SANDBOX_SCHEMA), now());
  },
};
