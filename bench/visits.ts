// Where a paper's traffic is: a signed-in reader passes into another site, which later refreshes its tokens.
import { withCpu, type Metered } from "./cpu.ts";
import { alternate, inParallel, ratio, send, timeEach } from "./load.ts";
import type { OtherSite } from "./other-site.ts";
import { cheapPasswordHash, PASSWORD } from "./presspass.ts";
import { seedReaders, USER_AGENT } from "./readers.ts";
import type { Release } from "./release.ts";

const ROUNDS = 3;
const A_ROUND = 400;

export interface Provider extends Metered {
  site: OtherSite;
  /** The headers of so many browsers, each newly signed in to an account of its own. */
  signIn(count: number): Promise<Record<string, string>[]>;
}

export async function asProvider(release: Release): Promise<Provider> {
  const { origin, services } = release;
  const passwordHash = await cheapPasswordHash();

  async function signIn(count: number) {
    const readers = await seedReaders(services, count, { passwordHash, withoutFactor: true });
    return inParallel(readers, 8, async ({ account, ctx, jar }) => {
      const browser = { "user-agent": USER_AGENT, "x-forwarded-for": ctx.visitor.ip ?? "" };
      const cookie = `presspass_device=${jar.get("device")}`;
      const { cookies } = await send({
        url: `${origin}/api/auth/sign-in`,
        headers: { ...browser, cookie, origin, "content-type": "application/json" },
        body: JSON.stringify({ email: account.email, password: PASSWORD }),
        isRight: ({ text }) => text.includes('"SUCCESS"'),
      });
      return { ...browser, cookie: cookies.map((line) => line.split(";")[0]).join("; ") };
    });
  }
  return { ...release, site: release.connectSite(), signIn };
}

async function visits(provider: Provider) {
  const browsers = await provider.signIn(A_ROUND);
  const tokens: string[] = [];
  return withCpu(provider, A_ROUND, async () => {
    const entering = await timeEach(browsers, async (browser) =>
      tokens.push(await provider.site.enter(browser)),
    );
    const refreshing = await timeEach(tokens, provider.site.refresh);
    return {
      perSecond: 1 / (1 / entering.perSecond + 1 / refreshing.perSecond),
      entriesPerSecond: entering.perSecond,
      refreshesPerSecond: refreshing.perSecond,
      entryP95Ms: entering.p95Ms,
      refreshP95Ms: refreshing.p95Ms,
    };
  });
}

export async function measureVisits(presspass: Provider, betterAuth: Provider, other?: Provider) {
  const figures = await alternate(ROUNDS, {
    presspass: () => visits(presspass),
    betterAuth: () => visits(betterAuth),
    ...(other && { against: () => visits(other) }),
  });
  const { perSecond } = figures.presspass;
  return {
    ...figures,
    ratioToPeer: ratio(perSecond, figures.betterAuth.perSecond),
    ratioToAgainst: figures.against && ratio(perSecond, figures.against.perSecond),
  };
}
