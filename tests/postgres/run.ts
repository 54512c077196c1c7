// Tries PostgreSQL as operators have it: behind PgBouncer, over TLS, and through the documented backup.
// Usage: npm run test:postgres. It needs openssl, pgbouncer, and version 18 of pg_dump and pg_restore.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { totpCode } from "#lib/mfa/factors/totp";
import { verify } from "#lib/mfa/pipeline/verify";
import { memoryJar } from "#lib/model/context";
import { loadConfig } from "#lib/platform/config";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { signIn } from "#lib/sign-in/password";
import { openRuntime } from "../../server/runtime.ts";
import { makeAccount, USER_AGENTS } from "../support/accounts.ts";
import { startServers } from "./servers.ts";

const SECRET_KEYS = "a key for tests of more than 32 characters";
const manual = readFileSync("docs/running/deployment.md", "utf8");
const servers = await startServers();
after(servers.stop);

async function withServices(DATABASE_URL, work) {
  const runtime = await openRuntime(loadConfig({ DATABASE_URL, SECRET_KEYS, LOG_LEVEL: "silent" }));
  return work(runtime.services).finally(runtime.close);
}

async function getsIn(services, account) {
  const visitor = { ip: "10.0.0.1", userAgent: USER_AGENTS.chrome, locale: "en" };
  const browser = { ...services, visitor, cookies: memoryJar(new Map()) };
  await signIn(browser, account);
  const answer = totpCode(account.totpSecret, Date.now());
  assert.equal((await verify(browser, { factorType: "TOTP", answer })).outcome, "SUCCESS");
}

const shell = (script, env) =>
  execFileSync(
    "sh",
    ["-ec", script.replace(/(runuser .*)?npx presspass/g, `node ${PROJECT_ROOT}/cli/main.ts`)],
    {
      cwd: servers.folder,
      env: { PATH: process.env.PATH, SECRET_KEYS, ...env },
      encoding: "utf8",
    },
  );

test("readers sign in through PgBouncer in session mode", async () => {
  await withServices(await servers.pooled("session"), async (services) => {
    const accounts = await Promise.all(Array.from({ length: 8 }, () => makeAccount(services)));
    await Promise.all(accounts.map((account) => getsIn(services, account)));
  });
});

test("PgBouncer in transaction mode is refused at start, with the reason", async () => {
  await assert.rejects(withServices(await servers.pooled("transaction"), assert.fail), /pool_mode = session/);
});

test("the documented backup and restore work with the documented URL", async () => {
  const query = /^DATABASE_URL=".*(\?.*)"$/m
    .exec(manual)[1]
    .replace(/(?<=sslrootcert=)[^&]+/, servers.certificate);
  const [live, empty] = [(await servers.database()) + query, (await servers.database()) + query];
  const account = await withServices(live, async (services) => {
    const [{ ssl }] = await services.db.$queryRaw`SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()`;
    assert.equal(ssl, true);
    return makeAccount(services);
  });
  const [backup, restore] = /^pg_dump[^`]+/m.exec(manual)[0].split("\n\n");
  shell(backup, { DATABASE_URL: live });
  shell(restore, { DATABASE_URL: empty });
  await withServices(empty, (services) => getsIn(services, account));
});

test("sslrootcert=system trusts the machine's authorities, and no other", async () => {
  const DATABASE_URL = `${await servers.database()}?sslrootcert=system`;
  shell("npx presspass audit verify", { DATABASE_URL, SSL_CERT_FILE: servers.certificate });
  await assert.rejects(withServices(DATABASE_URL, assert.fail), /self-signed certificate/);
});
