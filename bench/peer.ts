import { createHash, randomBytes, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { generateSync } from "otplib";
import { randomToken } from "#lib/platform/keys";
import { digestOf, say, step, unlessDone } from "../bin/set-up.mjs";
import { toolPath } from "../scripts/tasks.ts";
import { CLIENTS, inParallel, send, type Call } from "./load.ts";
import { otherSite, REDIRECT_URI } from "./other-site.ts";
import { PASSWORD } from "./presspass.ts";
import { USER_AGENT } from "./readers.ts";
import type { Stage } from "./stage.ts";
import type { Provider } from "./visits.ts";

const PEER = path.join(import.meta.dirname, "peer");
const NEXT = toolPath("next", "dist/bin/next");

const SEED = `
  WITH seeded AS (SELECT * FROM jsonb_to_recordset($1) AS s (id text, email text, sealed text)),
  users AS (
    INSERT INTO "User" (id, name, email, "emailVerified", "twoFactorEnabled") SELECT id, 'Reader', email, true, sealed IS NOT NULL FROM seeded
  ), accounts AS (
    INSERT INTO "Account" (id, "accountId", "providerId", "userId", password) SELECT id, id, 'credential', id, $2 FROM seeded
  )
  INSERT INTO "TwoFactor" (id, "userId", secret, "backupCodes") SELECT id, id, sealed, sealed FROM seeded
  WHERE sealed IS NOT NULL`;

// As Presspass's sites are, it is the paper's own, and so asks for no consent.
const REGISTER = `
  INSERT INTO "OauthClient" (id, "clientId", "clientSecret", "redirectUris", "skipConsent", "grantTypes", scopes)
  VALUES ($1, $1, $2, ARRAY[$3], true, ARRAY['authorization_code', 'refresh_token'],
    ARRAY['openid', 'email', 'offline_access'])`;

const cookieHeader = (lines: string[]) => lines.flatMap((line) => /^[^=]+=[^;]+/.exec(line) ?? []).join("; ");

export function buildPeer(): void {
  const sources = [
    "app",
    "database.js",
    "options.js",
    "next.config.js",
    "schema.prisma",
    "package-lock.json",
    "../../package-lock.json",
  ];
  unlessDone(PEER, ".next/built-from", digestOf(PEER, sources), () => {
    say("Building Better Auth's site…");
    step("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"], { cwd: PEER });
    step(process.execPath, [toolPath("prisma", "build/index.js"), "generate", "--schema=schema.prisma"], {
      cwd: PEER,
    });
    const env = { ...process.env, BETTER_AUTH_SECRET: randomToken(), BETTER_AUTH_URL: "http://localhost" };
    step(process.execPath, [NEXT, "build"], { cwd: PEER, env });
  });
}

/** Better Auth's two-factor and OAuth provider plug-ins, and the floor, on `next start`. */
export async function startPeer(stage: Stage) {
  const DATABASE_URL = await stage.createDatabase("peer");
  const db = await stage.connect(DATABASE_URL);
  await db.query(readFileSync(path.join(PEER, "schema.sql"), "utf8"));
  const key = randomToken();
  const { origin, cpuMs } = await stage.serve(
    [NEXT, "start", PEER, "--hostname=127.0.0.1"],
    (BETTER_AUTH_URL) => ({
      DATABASE_URL,
      BETTER_AUTH_URL,
      BETTER_AUTH_SECRET: key,
    }),
  );
  const { symmetricEncrypt } = (await import(path.join(PEER, "seal.js"))) as {
    symmetricEncrypt(options: { key: string; data: string }): Promise<string>;
  };

  const post = (route: string, body: object, expected: string, cookie = ""): Call => ({
    url: `${origin}/api/${route}`,
    headers: { origin, cookie, "content-type": "application/json", "user-agent": USER_AGENT },
    body: JSON.stringify(body),
    isRight: ({ status, text }) => status === 200 && text.includes(expected),
  });

  async function totpCalls(count: number): Promise<Call[]> {
    const users = await inParallel(
      Array.from({ length: count }, () => randomUUID()),
      1,
      async (id) => {
        const secret = randomBytes(16).toString("hex");
        return {
          id,
          email: `${id}@example.com`,
          secret,
          sealed: await symmetricEncrypt({ key, data: secret }),
        };
      },
    );
    await db.query(SEED, [JSON.stringify(users), PASSWORD]);
    const signedIn = await inParallel(users, CLIENTS, async ({ email, secret }) => {
      const { cookies } = await send(
        post("auth/sign-in/email", { email, password: PASSWORD }, '"twoFactorRedirect"'),
      );
      return { secret, cookie: cookieHeader(cookies) };
    });
    return signedIn.map(({ secret, cookie }) =>
      post(
        "auth/two-factor/verify-totp",
        { code: generateSync({ secret: Buffer.from(secret) }) },
        '"token"',
        cookie,
      ),
    );
  }

  async function asProvider(): Promise<Provider> {
    const [clientId, clientSecret] = [randomUUID(), randomToken()];
    await db.query(REGISTER, [
      clientId,
      createHash("sha256").update(clientSecret).digest("base64url"),
      REDIRECT_URI,
    ]);
    const site = otherSite({
      clientId,
      clientSecret,
      authorizationUrl: `${origin}/api/oauth/oauth2/authorize`,
      tokenUrl: `${origin}/api/oauth/oauth2/token`,
      scope: "openid email offline_access",
    });
    async function signIn(count: number) {
      const users = Array.from({ length: count }, () => randomUUID()).map((id) => ({
        id,
        email: `${id}@example.com`,
      }));
      await db.query(SEED, [JSON.stringify(users), PASSWORD]);
      return inParallel(users, 8, async ({ email }) => {
        const { cookies } = await send(post("oauth/sign-in/email", { email, password: PASSWORD }, '"token"'));
        return { cookie: cookieHeader(cookies), "user-agent": USER_AGENT };
      });
    }
    return { site, signIn, cpuMs, databaseCpuMs: stage.databaseCpuMs };
  }

  const floorCalls = (count: number) =>
    Array.from({ length: count }, () => post("floor", { code: "123456" }, '"id"'));
  const { version } = JSON.parse(
    readFileSync(path.join(PEER, "node_modules/better-auth/package.json"), "utf8"),
  );
  return { totpCalls, floorCalls, asProvider, version: String(version) };
}
