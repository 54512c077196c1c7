// What more data and more time do to the server.
import { findEmailChanges } from "#lib/accounts/email-changes";
import { giveConsent } from "#lib/admin/consent";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { updateTallies } from "#lib/admin/tally";
import { totpCode } from "#lib/mfa/factors/totp";
import { verify } from "#lib/mfa/pipeline/verify";
import { confirmEmailChange } from "#lib/self-service/email-change/confirm";
import { requestEmailChange } from "#lib/self-service/email-change/request";
import { linkPath } from "#lib/self-service/email-change/tokens";
import { currentVisit } from "#lib/session/load";
import { registerRoundTripClient } from "../tests/support/openid-round-trip.ts";
import { addOtherPeoplesRows } from "../tests/support/other-peoples-rows.ts";
import { alternate, measure, ratio, timeEach, type Timing } from "./load.ts";
import { otherSite } from "./other-site.ts";
import { startPresspass, type Presspass } from "./presspass.ts";
import { seedReaders } from "./readers.ts";
import type { Stage } from "./stage.ts";

const BATCH = 2000;
const ROUNDS = 3;
const VERIFICATIONS_A_ROUND = 500;
const STEPS_A_ROUND = 100;
const VIEWS_A_ROUND = 30;
const LONG_RUN = 50_000;

const ADMIN_PAGES = [
  "/admin",
  "/admin/accounts?q=a",
  "/admin/audit",
  "/admin/audit?outcome=INVALID_CODE",
  "/newsroom/subscribers",
];

async function siteWith(stage: Stage, accounts: number) {
  const site = await startPresspass(stage, `accounts_${accounts}`);
  const client = await registerRoundTripClient(site.services);
  for (let made = 0; made < accounts; made += BATCH)
    await seedReaders(site.services, BATCH, { withHistory: true });
  await addOtherPeoplesRows(site.services.db);
  await updateTallies(site.services);
  await stage.connect(site.env.DATABASE_URL ?? "").then((db) => db.query("VACUUM ANALYZE"));
  const endpoints = { authorizationUrl: `${site.origin}/oidc/auth`, tokenUrl: `${site.origin}/oidc/token` };
  return { ...site, other: otherSite({ clientSecret: "", ...client, ...endpoints, scope: "openid" }) };
}

type GrownSite = Awaited<ReturnType<typeof siteWith>>;

const signedIn = (site: Presspass) => site.signedIn(STEPS_A_ROUND, { withoutFactor: true });

async function visitAndRefresh(site: GrownSite): Promise<Timing> {
  const { enter, refresh } = site.other;
  return timeEach(await signedIn(site), async (reader) => refresh(await enter(site.headersOf(reader))));
}

// The next two call the product's functions in this process, since their forms take several pages each.

async function deleteAccounts(site: Presspass): Promise<Timing> {
  return timeEach(await signedIn(site), ({ ctx, account }) => deleteOnRequest(ctx, account, "command"));
}

async function changeAddresses(site: Presspass): Promise<Timing> {
  return timeEach(await signedIn(site), async ({ ctx, account }) => {
    const visit = await currentVisit(ctx);
    if (!visit) throw new Error("The reader is not signed in");
    await requestEmailChange(ctx, visit, `new.${account.email}`);
    const [change] = await findEmailChanges(ctx, ctx.db, { accountId: account.id });
    const token =
      change && new URL(linkPath(ctx.keys, "confirm", change), site.origin).searchParams.get("token");
    await confirmEmailChange(ctx, visit, token ?? undefined);
    const moved = await ctx.db.account.count({ where: { email: `new.${account.email}` } });
    if (moved === 0) throw new Error("The address did not change");
  });
}

async function viewAsAdmin(site: Presspass, page: string): Promise<Timing> {
  const [admin] = await site.signedIn(1, { role: "admin" });
  if (admin) await verify(admin.ctx, { factorType: "TOTP", answer: totpCode(admin.totpSecret, Date.now()) });
  const visit = admin && (await currentVisit(admin.ctx));
  if (!visit) throw new Error("The admin could not sign in");
  await giveConsent(admin.ctx, visit.session);
  const call = {
    url: site.origin + page,
    headers: site.headersOf(admin),
    isRight: ({ status }: { status: number }) => status === 200,
  };
  return measure(
    Array.from({ length: VIEWS_A_ROUND }, () => call),
    1,
  );
}

/** Median times with 100,000 accounts, as many tokens and links, and 1,000,000 events; and with a tenth of that. */
export async function measureScale(stage: Stage) {
  const [small, large] = [await siteWith(stage, 10_000), await siteWith(stage, 100_000)];
  async function compare(run: (site: GrownSite) => Promise<Timing>) {
    const times = await alternate(ROUNDS, { small: () => run(small), large: () => run(large) });
    return {
      smallMs: times.small.p50Ms,
      largeMs: times.large.p50Ms,
      largeP95Ms: times.large.p95Ms,
      ratio: ratio(times.large.p50Ms, times.small.p50Ms),
    };
  }
  const results = {
    verification: await compare(async (site) => measure(await site.totpCalls(VERIFICATIONS_A_ROUND))),
    visit: await compare(visitAndRefresh),
    deletion: await compare(deleteAccounts),
    addressChange: await compare(changeAddresses),
  };
  for (const page of ADMIN_PAGES)
    Object.assign(results, { [page]: await compare((site) => viewAsAdmin(site, page)) });
  return { ...results, peakMb: large.peakMb() };
}

/** Resident memory after each 2,000 of 50,000 verifications. */
export async function measureMemory(site: Presspass) {
  const residentMb: number[] = [];
  for (let done = 0; done < LONG_RUN; done += BATCH) {
    await measure(await site.totpCalls(BATCH));
    residentMb.push(site.residentMb());
  }
  return { verifications: LONG_RUN, peakMb: site.peakMb(), residentMb };
}
