import { tallyChore } from "#lib/admin/tally";
import { countRoll } from "#lib/audit/roll";
import type { Chore } from "#lib/model/context";
import { endLapsedClientSessions } from "#lib/provider/client-sessions";
import { sandboxChore } from "#lib/simulator/chore";
import { pruneAudit } from "#lib/upkeep/prune-audit";
import { pruneExpired } from "#lib/upkeep/retention";
import { adoptEarlierWork } from "./earlier-releases.ts";

/** However many instances there are, one of them takes each run. */
export const CHORES: Chore[] = [
  {
    name: "prune-expired",
    everyMinutes: 60,
    run: async (ctx) => ctx.log.info({ pruned: await pruneExpired(ctx) }, "expired rows pruned"),
  },
  {
    name: "prune-audit",
    everyMinutes: 24 * 60,
    run: async (ctx) => ctx.log.info({ pruned: await pruneAudit(ctx) }, "old audit events pruned"),
  },
  { name: "end-lapsed-client-sessions", everyMinutes: 5, run: endLapsedClientSessions },
  { name: "count-roll", everyMinutes: 5, run: countRoll },
  { name: "adopt-earlier-work", everyMinutes: 1, run: adoptEarlierWork },
  sandboxChore,
  tallyChore,
];
