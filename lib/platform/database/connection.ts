import { getCACertificates } from "node:tls";
import pg from "pg";
import { OperatorError } from "#lib/platform/operator-error";

const TIMEOUT_MS = 5000;

/** What `pg` needs to reach the database at a URL written as for `psql`. */
export function connectionTo(url: string): pg.ClientConfig {
  const parsed = new URL(url);
  // To libpq this word means the machine's authorities, and a full check. `pg` would look for such a file.
  if (parsed.searchParams.get("sslrootcert") !== "system") return { connectionString: url };
  const ca = [...getCACertificates("default"), ...getCACertificates("system")];
  for (const name of ["sslrootcert", "sslmode"]) parsed.searchParams.delete(name);
  return { connectionString: parsed.href, ssl: { ca } };
}

/**
 * What our statements take for granted, whatever the server, the database or the URL has set. It is sent
 * as a statement, since PgBouncer refuses start-up parameters and `options` in the URL would replace them.
 */
export const sessionSettings = (schema = "public") => `
  SET timezone = 'UTC';
  SET datestyle = 'ISO';
  SET default_transaction_isolation = 'read committed';
  SET search_path = ${pg.escapeIdentifier(schema)};
  -- An instance that vanishes in mid-transaction must not keep an account locked.
  SET idle_in_transaction_session_timeout = '30s';`;

/** How to mend a failure to connect, by its code and message. The first that matches is given. */
const ADVICE: [RegExp, string][] = [
  [/^28P01|password/, "Check the user and password in DATABASE_URL."],
  [
    /^28000/,
    "Check the user in DATABASE_URL, and that pg_hba.conf admits it, with sslmode if it asks for TLS.",
  ],
  [/^3D000/, "Make it with createdb, owned by the user in DATABASE_URL."],
  [/^(ENOENT|EACCES)/, "Check the files that DATABASE_URL names."],
  [
    /certificate/,
    "It must name this host, and sslrootcert=FILE in DATABASE_URL its authority, even with sslmode=require.",
  ],
  [/support SSL/, "Switch TLS on at the server, or take sslmode out of DATABASE_URL."],
  [/startup parameter/, "Take options out of DATABASE_URL, and set them with ALTER ROLE."],
  [/./, "Check that it is running, and the host and port in DATABASE_URL."],
];

/** One connection of the caller's own, which ends with its scope. A failure is the operator's to mend. */
export async function openClient(url: string): Promise<pg.Client & AsyncDisposable> {
  try {
    const client = new pg.Client({ ...connectionTo(url), connectionTimeoutMillis: TIMEOUT_MS });
    // A lost connection also fails the query under way, which reports it.
    client.on("error", () => {});
    await client.connect();
    return Object.assign(client, { [Symbol.asyncDispose]: () => client.end() });
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const [, advice] = ADVICE.find(([sign]) => sign.test(`${code} ${message}`)) ?? [];
    const reason =
      error instanceof URIError ? "write each % in DATABASE_URL as %25." : `${message || code}. ${advice}`;
    throw new OperatorError(`Cannot connect to the database: ${reason}`);
  }
}

/** A pooler in transaction mode gives two clients one server connection, or one client two. */
export async function refuseTransactionPooling(url: string): Promise<void> {
  await using first = await openClient(url);
  await using second = await openClient(url);
  const backends: unknown[] = [];
  for (const client of [first, first, second, second, first]) {
    const { rows } = await client.query<{ pid: number }>("SELECT pg_backend_pid() AS pid");
    backends.push(rows[0]?.pid);
  }
  const [a, a2, b, b2, a3] = backends;
  if (a !== b && a === a2 && a === a3 && b === b2) return;
  throw new OperatorError(
    "DATABASE_URL leads to a pooler in transaction mode, which would lose the settings, prepared statements " +
      "and locks that Presspass keeps on each connection. Set pool_mode = session, or connect directly.",
  );
}
