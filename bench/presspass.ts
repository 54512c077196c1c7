import { hash } from "argon2";
import { totpCode } from "#lib/mfa/factors/totp";
import { loadConfig } from "#lib/platform/config";
import { randomToken } from "#lib/platform/keys";
import { cookieName } from "#lib/web/handover";
import { SERVER_ENV, SERVER_FLAGS } from "../bin/launch.mjs";
import { openRuntime } from "../server/runtime.ts";
import { inParallel, send, type Answer, type Call } from "./load.ts";
import { seedReaders, USER_AGENT, type Reader, type Seeding } from "./readers.ts";
import type { Stage } from "./stage.ts";

export type Presspass = Awaited<ReturnType<typeof startPresspass>>;

export const PASSWORD = "a password for the benchmark";

/** For sign-ins that are outside the timing. */
export const cheapPasswordHash = () => hash(PASSWORD, { memoryCost: 8, timeCost: 1, parallelism: 1 });

const PREPARING_CLIENTS = 8;

export function keepCookies({ jar }: Reader, { cookies }: Answer): void {
  for (const cookie of cookies) {
    const [, name = "", value = ""] = /^presspass_(\w+)=([^;]*)/.exec(cookie) ?? [];
    jar.set(name, decodeURIComponent(value));
  }
}

/** `presspass start` with its default settings, behind a proxy that tells it each reader's address. */
export async function startPresspass(stage: Stage, database: string) {
  const DATABASE_URL = await stage.createDatabase(database);
  const server = await stage.serve([...SERVER_FLAGS, "cli/main.ts", "start"], () => ({
    ...SERVER_ENV,
    DATABASE_URL,
    SECRET_KEYS: randomToken(),
    TRUSTED_PROXIES: "127.0.0.1",
  }));
  const runtime = await openRuntime(loadConfig({ ...server.env, LOG_LEVEL: "silent" }));
  const { services } = stage.cleanUp.adopt(runtime, ({ close }) => close());

  const headersOf = ({ jar, ctx }: Reader) => ({
    cookie: [...jar].map(([name, value]) => `${cookieName(server.origin, name)}=${value}`).join("; "),
    origin: server.origin,
    "user-agent": USER_AGENT,
    "accept-language": "en-GB,en;q=0.9",
    "x-forwarded-for": ctx.visitor.ip ?? "",
  });

  const post = (reader: Reader, route: string, body: object) => ({
    url: `${server.origin}/api/${route}`,
    headers: { ...headersOf(reader), "content-type": "application/json" },
    body: JSON.stringify(body),
  });

  const verifyCall = (reader: Reader, body: object): Call => ({
    ...post(reader, "mfa/verify", body),
    isRight: ({ status, text, cookies }) =>
      status === 200 && text.includes('"SUCCESS"') && cookies.length > 0,
  });

  const signInCall = (reader: Reader): Call => ({
    ...post(reader, "auth/sign-in", { email: reader.account.email, password: PASSWORD }),
    isRight: ({ text }) => /"(MFA_REQUIRED|SUCCESS)"/.test(text),
  });

  const passwordHash = await cheapPasswordHash();

  /** New accounts that have given their password. */
  async function signedIn(count: number, seeding?: Seeding): Promise<Reader[]> {
    const readers = await seedReaders(services, count, { passwordHash, ...seeding });
    await inParallel(readers, PREPARING_CLIENTS, async (reader) =>
      keepCookies(reader, await send(signInCall(reader))),
    );
    return readers;
  }

  const totpCalls = async (count: number) =>
    (await signedIn(count)).map((reader) =>
      verifyCall(reader, { factorType: "TOTP", code: totpCode(reader.totpSecret, Date.now()) }),
    );

  return { ...server, services, headersOf, post, signInCall, verifyCall, signedIn, totpCalls };
}
