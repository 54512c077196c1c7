// A form may arrive twice: after a double press, a reload or a lost answer. The first request stores a receipt, which
// holds its answer and the cookies that it set. The second request gets that answer and those cookies, and changes
// nothing.
import { setTimeout as pause } from "node:timers/promises";
import QuickLRU from "quick-lru";
import type { Context, CookieJar } from "#lib/model/context";
import { throttledNetwork } from "#lib/platform/ip";
import { createVault } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { inTurn } from "#lib/platform/turns";
import { FORM_FIELD, type Fields } from "./form-state.ts";

const KEPT_MS = 600 * SECOND;
/** A form that is still unanswered after this long was on an instance that died. */
const HANDLING_MS = 60 * SECOND;
const LOOK_AGAIN_MS = 100;
const MOST_LOOKS = 150;
/** The limit per IP address and instance within `KEPT_MS`. Further forms are handled without receipts. */
export const MOST_RECEIPTS = 2000;

/** A form's key must be long, because whoever guesses it can collect the cookies in the receipt. */
const FORM_KEY = /^.{32,200}$/;

interface CookieChange {
  name: string;
  before?: string;
  /** Absent if the cookie was deleted. */
  after?: { value: string; seconds: number };
}

interface Receipt<Answer> {
  answer: Answer;
  cookies: CookieChange[];
}

const CLAIM = `-- prepare: claim-receipt
  INSERT INTO form_receipts AS r (id, "expiresAt") VALUES ($1, $3)
  ON CONFLICT (id) DO UPDATE SET answer = NULL, "expiresAt" = $3 WHERE r."expiresAt" <= $2
  RETURNING id`;
const FILL_IN = `-- prepare: fill-in-receipt
  UPDATE form_receipts SET answer = $2, "expiresAt" = $3 WHERE id = $1 RETURNING id`;

/**
 * Runs `handle` once for one form key with one set of fields, on any number of instances. `handle` must set
 * cookies through the context that it is given. If it throws, no receipt is left and the form can be sent again.
 */
export async function handleOnce<Answer>(
  ctx: Context,
  fields: Fields,
  handle: (ctx: Context) => Promise<Answer>,
): Promise<Answer> {
  const formKey = fields[FORM_FIELD.key] ?? "";
  if (!FORM_KEY.test(formKey) || !mayLeaveReceipt(ctx)) return handle(ctx);
  const said = Object.entries(fields).filter(([name]) => !name.startsWith("_"));
  const secret = ctx.keys.hash("form-receipt", formKey, JSON.stringify(said.sort()));
  const id = ctx.keys.hash("form-receipt-id", secret);
  // The form's key is stored nowhere, so not even the site can open a receipt until the form comes again.
  const vault = createVault([secret]);

  return inTurn(id, async () => {
    const sealed = await claimOrAwait(ctx, id);
    if (sealed) return replay(ctx, JSON.parse(vault.open(sealed, id)) as Receipt<Answer>);

    const { jar, cookies } = recording(ctx.cookies);
    const answer = await handle({ ...ctx, cookies: jar }).catch(async (err: unknown) => {
      await tolerating(ctx, ctx.db.formReceipt.deleteMany({ where: { id } }));
      throw err;
    });
    const receipt = vault.seal(JSON.stringify({ answer, cookies }), id);
    await tolerating(ctx, ctx.db.$queryRawUnsafe(FILL_IN, id, receipt, new Date(ctx.now() + KEPT_MS)));
    return answer;
  });
}

/** Returns null if this request is the first. Otherwise it waits for the first request's receipt, and returns that. */
async function claimOrAwait({ db, now }: Context, id: string): Promise<string | null> {
  for (let look = 0; look < MOST_LOOKS; look++) {
    const won = await db.$queryRawUnsafe<unknown[]>(
      CLAIM,
      id,
      new Date(now()),
      new Date(now() + HANDLING_MS),
    );
    if (won.length > 0) return null;
    const sealed = (await db.formReceipt.findUnique({ where: { id } }))?.answer;
    if (sealed) return sealed;
    await pause(LOOK_AGAIN_MS);
  }
  throw new Error("The same form is still being handled elsewhere");
}

/** A cookie that has changed since is left alone: the first answer did arrive, or the browser has moved on. */
function replay<Answer>({ cookies: jar }: Context, { answer, cookies }: Receipt<Answer>): Answer {
  for (const { name, before, after } of cookies) {
    if (jar.get(name) !== before) continue;
    if (after) jar.set(name, after.value, after.seconds);
    else jar.delete(name);
  }
  return answer;
}

function recording(real: CookieJar) {
  const cookies: CookieChange[] = [];
  const jar: CookieJar = {
    get: (name) => real.get(name),
    set(name, value, seconds) {
      cookies.push({ name, before: real.get(name), after: { value, seconds } });
      real.set(name, value, seconds);
    },
    delete(name) {
      cookies.push({ name, before: real.get(name) });
      real.delete(name);
    },
  };
  return { jar, cookies };
}

/** The action has already taken effect, so a failure to write its receipt is only logged. */
const tolerating = ({ log }: Context, write: Promise<unknown>) =>
  write.catch((err: unknown) => log.error({ err }, "a form's receipt could not be written"));

const tallies = new QuickLRU<string, { count: number; until: number }>({ maxSize: 10_000 });

/** Counted in memory, so that a flood neither fills the table nor costs a query. */
function mayLeaveReceipt({ visitor, now }: Context): boolean {
  const network = throttledNetwork(visitor.ip);
  const known = tallies.get(network);
  const tally = known && known.until > now() ? known : { count: 0, until: now() + KEPT_MS };
  tallies.set(network, tally);
  return ++tally.count <= MOST_RECEIPTS;
}
