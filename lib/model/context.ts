import { defaultLocale, type Locale } from "#lib/i18n/locales";
import type { Config } from "#lib/platform/config";
import type { Database } from "#lib/platform/database/client";
import type { HashQueue } from "#lib/platform/hash-queue";
import type { Keys } from "#lib/platform/keys";
import type { Logger } from "#lib/platform/logger";
import type { Metrics } from "#lib/platform/metrics";
import type { Clock } from "#lib/platform/time";
import type { Theme } from "#lib/theme/theme";
import type { HostedPaper } from "./hosted-paper.ts";
import type { Job } from "./job.ts";
import type { Locate } from "./place.ts";
import type { Senders } from "./senders.ts";

/** Everything outside the code. Tests and the simulator pass their own. */
export interface Services {
  config: Config;
  theme: Theme;
  paper: HostedPaper;
  db: Database;
  keys: Keys;
  log: Logger;
  metrics: Metrics;
  now: Clock;
  hashQueue: HashQueue;
  locate: Locate;
  senders: Senders;
  /** By the job's name. */
  jobHandlers: Record<string, JobHandler>;
}

interface Visitor {
  ip: string | null;
  userAgent: string;
  locale: Locale;
  /** The id of the verification that the request names, if any. */
  verificationId?: string;
  /** The request is for the verification page or its API, where a repeat may carry a token that was just replaced. */
  isVerifying?: boolean;
}

export interface CookieJar {
  get(name: string): string | undefined;
  set(name: string, value: string, maxAgeSeconds: number): void;
  delete(name: string): void;
}

/** The services, together with the visitor whose request they serve. */
export interface Context extends Services {
  visitor: Visitor;
  cookies: CookieJar;
}

export function memoryJar(cookies = new Map<string, string>()): CookieJar {
  return {
    get: (name) => cookies.get(name),
    set: (name, value) => void cookies.set(name, value),
    delete: (name) => void cookies.delete(name),
  };
}

/** For work that no browser asked for. Audit events show `agent` as the user agent. */
export function systemContext(services: Services, agent: "command" | "job"): Context {
  return {
    ...services,
    visitor: { ip: null, userAgent: `presspass ${agent}`, locale: defaultLocale() },
    cookies: memoryJar(),
  };
}

/** If a handler throws, its job is tried again. So a handler may run more than once. */
export type JobHandler = (ctx: Context, job: Job) => Promise<unknown>;

export interface Chore {
  name: string;
  everyMinutes: number;
  run(ctx: Context): Promise<unknown>;
}
