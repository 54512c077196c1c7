// A reader's whole way in, on a new device, as the CPU time that it costs the server and its database.
import { availableParallelism } from "node:os";
import { totpCode } from "#lib/mfa/factors/totp";
import { matchesSlowHash, slowHash } from "#lib/platform/slow-hash";
import { openBrowser, type Browser } from "./browser.ts";
import { withCpu } from "./cpu.ts";
import { alternate, ratio, timeEach } from "./load.ts";
import { PASSWORD } from "./presspass.ts";
import { seedReaders } from "./readers.ts";
import type { Release } from "./release.ts";

export const ROUNDS = 3;
const A_ROUND = 80;
const READERS_AT_ONCE = 16;
/** V8 goes on compiling for some hundreds of journeys, which a server in use has long behind it. */
export const WARM_UP = 200;

const ARTICLE = "/articles/where-the-repair-budget-went";

export interface Journey {
  release: Release;
  /** Gives each reader's way, ready to be travelled. */
  prepare(count: number): Promise<(() => Promise<Browser>)[]>;
}

/** From a link to a subscribers' article, by password and authenticator app, to reading it. */
export async function paywallJourney(release: Release): Promise<Journey> {
  const passwordHash = await slowHash(PASSWORD);
  const prepare = async (count: number) =>
    (await seedReaders(release.services, count, { passwordHash })).map((reader) => async () => {
      const browser = openBrowser(release.origin, reader.ctx.visitor.ip ?? "");
      await browser.visit(ARTICLE);
      await browser.submit({ password: PASSWORD, email: reader.account.email });
      await browser.submit({ code: totpCode(reader.totpSecret, Date.now()) });
      browser.expect("Verification successful.");
      await browser.visit(ARTICLE);
      browser.expect("<article");
      return browser;
    });
  return { release, prepare };
}

/** The mail that a journey causes, such as the notice of a new device, is part of its cost. */
export async function costOf({ release, prepare }: Journey, count = A_ROUND) {
  const ways = await prepare(count);
  return withCpu(release, count, async () => {
    let counts = { pages: 0, roundTrips: 0 };
    const travel = async (way: (typeof ways)[number]) => (counts = (await way()).counts());
    const { perSecond } = await timeEach(ways, travel, READERS_AT_ONCE);
    await release.jobsDone();
    return { perSecond, ...counts };
  });
}

/** On every core at once, as on a busy server. */
async function hashes(stored: string) {
  const before = process.cpuUsage();
  const guesses = Array.from({ length: A_ROUND }, () => PASSWORD);
  const { perSecond } = await timeEach(
    guesses,
    (guess) => matchesSlowHash(stored, guess),
    availableParallelism(),
  );
  const { user, system } = process.cpuUsage(before);
  return { cpuMs: (user + system) / 1000 / A_ROUND, perSecond };
}

async function signInPageKb({ origin }: Release): Promise<number> {
  const browser = openBrowser(origin, "192.0.2.1");
  await browser.visit("/sign-in");
  return Math.round(browser.bytes() / 100) / 10;
}

export async function measureJourney(journey: Journey, other?: Journey) {
  const stored = await slowHash(PASSWORD);
  for (const each of [journey, other]) if (each) await costOf(each, WARM_UP);
  const { hash, here, there } = await alternate(ROUNDS, {
    here: () => costOf(journey),
    hash: () => hashes(stored),
    ...(other && { there: () => costOf(other) }),
  });
  const summary = async ({ release }: Journey, figures: typeof here) => ({
    ...figures,
    beyondHashMs: Math.round((figures.cpuMs - hash.cpuMs) * 10) / 10,
    signInPageKb: await signInPageKb(release),
    peakMb: release.peakMb(),
  });
  const own = await summary(journey, here);
  const against = other && there && (await summary(other, there));
  return { ...own, hash, against, beyondHashRatio: against && ratio(own.beyondHashMs, against.beyondHashMs) };
}
