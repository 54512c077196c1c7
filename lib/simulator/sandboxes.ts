import type { Prisma } from "#lib/generated/client";
import type { Context } from "#lib/model/context";
import { throttledNetwork } from "#lib/platform/ip";
import type { Database, Queryable } from "#lib/platform/database/client";
import { SECOND } from "#lib/platform/time";

export const SANDBOX_SCHEMA = "sandbox";

/** One network may hold a tenth of the sandboxes, but never so few that two colleagues collide. */
const shareOf = (all: number) => Math.max(2, Math.floor(all / 10));

/** One visitor's part of the sandbox schema. */
export interface Sandbox {
  id: string;
  db: Database;
  /** The real request. Nothing of it but the clock, the language and the paper's name reaches a scene. */
  host: Context;
}

/** The sandbox that a cookie names, made if need be and kept alive. Null if there is no room for another. */
export async function claimSandbox(host: Context, db: Database, token: string): Promise<Sandbox | null> {
  const { config, keys, visitor } = host;
  const id = keys.hash("sandbox", token);
  const now = new Date(host.now());
  const expiresAt = new Date(now.getTime() + config.SIMULATOR_SANDBOX_SECONDS * SECOND);
  const renewed = await db.sandbox.updateMany({ where: { id, expiresAt: { gt: now } }, data: { expiresAt } });
  if (renewed.count === 1) return { id, db, host };

  const network = keys.hash("sandbox-network", visitor.ip ? throttledNetwork(visitor.ip) : "");
  return db.$transaction(async (tx) => {
    // Newcomers are counted one at a time, on any number of instances.
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('presspass sandboxes'))`;
    await discardSandboxes(tx, { expiresAt: { lte: now } });
    if ((await tx.sandbox.count({ where: { id } })) === 1) return { id, db, host };

    // A network that has used up its share loses its own least recently used sandbox. Other networks lose nothing.
    const surplus = await tx.sandbox.findMany({
      where: { network },
      orderBy: { expiresAt: "desc" },
      skip: shareOf(config.SIMULATOR_MAX_SANDBOXES) - 1,
    });
    await discardSandboxes(tx, { id: { in: surplus.map((each) => each.id) } });
    if ((await tx.sandbox.count()) >= config.SIMULATOR_MAX_SANDBOXES) return null;
    await tx.sandbox.create({ data: { id, network, expiresAt } });
    return { id, db, host };
  });
}

/** An account takes its factors, sessions and events with it. */
export async function discardScenes(tx: Queryable, where: Prisma.SceneWhereInput): Promise<void> {
  const scenes = await tx.scene.findMany({ where, select: { accountId: true } });
  if (scenes.length === 0) return;
  const accounts = { in: scenes.map(({ accountId }) => accountId) };
  await tx.account.deleteMany({ where: { id: accounts } });
  await tx.pendingJob.deleteMany({ where: { accountId: accounts } });
  await tx.scene.deleteMany({ where: { accountId: accounts } });
}

async function discardSandboxes(tx: Queryable, where: Prisma.SandboxWhereInput): Promise<void> {
  await discardScenes(tx, { sandbox: where });
  await tx.sandbox.deleteMany({ where });
}

export async function pruneSandboxes(db: Database, now: number): Promise<void> {
  const expired = { expiresAt: { lte: new Date(now) } };
  await db.$transaction((tx) => discardSandboxes(tx, expired));
  await db.throttle.deleteMany({ where: expired });
}
