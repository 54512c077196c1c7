// A sign-in by mailed code or through a provider takes several requests before there is a session. Between
// them it is one row. The row is found and decrypted by a secret that only the browser holds, so no other
// browser can continue it, and the table says nothing about who is signing in.
import type { Context } from "#lib/model/context";
import { createVault } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { PARTIAL_COOKIE_SECONDS } from "#lib/session/cookies";

/** Longer than a flow can be finished in, so that whoever comes back late keeps their destination. */
const KEPT_SECONDS = PARTIAL_COOKIE_SECONDS;
const MAX_ROUNDS = 25;

const READ = `-- prepare: read-flow
  SELECT contents FROM sign_in_flows WHERE id = $1 AND "expiresAt" > $2`;
// Encrypting twice never gives the same text, so the text that was read serves as the row's version.
const INSERT = `-- prepare: insert-flow
  INSERT INTO sign_in_flows AS f (id, contents, "expiresAt") VALUES ($1, $2, $3)
  ON CONFLICT (id) DO UPDATE SET contents = $2, "expiresAt" = $3 WHERE f."expiresAt" <= $4
  RETURNING id`;
const REPLACE = `-- prepare: replace-flow
  UPDATE sign_in_flows SET contents = $3, "expiresAt" = $4 WHERE id = $1 AND contents = $2 RETURNING id`;
const END = `-- prepare: end-flow
  DELETE FROM sign_in_flows WHERE id = $1 AND contents = $2 RETURNING id`;

interface FlowChange<Flow, Result> {
  /** What the flow becomes. Null ends it, and leaving this out changes nothing. */
  next?: Flow | null;
  result: Result;
}

export interface FlowStore<Flow> {
  read(): Promise<Flow | null>;
  /** Starts a flow under a secret that is known to be new. */
  create(flow: Flow): Promise<void>;
  /** Changes are made as if one at a time, on any number of instances. So `decide` may run again, and must be pure. */
  change<Result>(decide: (flow: Flow | null) => FlowChange<Flow, Result>): Promise<Result>;
}

export function flowStore<Flow>({ db, keys, now }: Context, ...secret: string[]): FlowStore<Flow> {
  const id = keys.hash("sign-in-flow-id", ...secret);
  const vault = createVault([keys.hash("sign-in-flow", ...secret)]);
  const query = (sql: string, ...values: unknown[]) =>
    db.$queryRawUnsafe<{ contents?: string }[]>(sql, id, ...values);
  const open = (stored?: string) => (stored ? (JSON.parse(vault.open(stored, id)) as Flow) : null);
  const load = async () => (await query(READ, new Date(now())))[0]?.contents;

  /** False if the row is no longer `stored`. */
  async function save(stored: string | undefined, flow: Flow | null): Promise<boolean> {
    if (!flow) return !stored || (await query(END, stored)).length > 0;
    const row = [vault.seal(JSON.stringify(flow), id), new Date(now() + KEPT_SECONDS * SECOND)];
    const saved = await (stored ? query(REPLACE, stored, ...row) : query(INSERT, ...row, new Date(now())));
    return saved.length > 0;
  }

  return {
    read: async () => open(await load()),
    create: async (flow) => void (await save(undefined, flow)),
    change: (decide) =>
      inTurn(id, async () => {
        for (let round = 0; round < MAX_ROUNDS; round++) {
          const stored = await load();
          const { next, result } = decide(open(stored));
          if (next === undefined || (await save(stored, next))) return result;
        }
        throw new Error("The sign-in kept changing");
      }),
  };
}
