import { changeAccount } from "#lib/accounts/change";
import { codeFromBytes, readRecoveryCode } from "#lib/mfa/factors/recovery-code";
import type { Factor } from "#lib/model/account";
import { browserOf } from "#lib/model/browser";
import type { Context, Services } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { randomToken } from "#lib/platform/keys";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { addApproverCredential, credentialLookup } from "./approver.ts";
import { finishSetUp, type SetUpResult } from "./finish-set-up.ts";
import { changeSetUp, pendingOf, type Stopped } from "./pending.ts";

interface PairingNotes {
  claimed?: true;
}

export type Pairing = { state: "claimed" } | { state: "open"; token: string; expiresInSeconds: number };

/** Worked out from the row's id, so that a reload shows the same QR code without the token being stored. */
const seedFor = ({ keys }: Services, id: string) => keys.hash("pairing-token", id);

const tokenFor = (services: Services, id: string) =>
  codeFromBytes(Buffer.from(seedFor(services, id), "base64url"));

const tokenLookup = ({ keys }: Services, token: string) =>
  keys.hash("pairing-lookup", readRecoveryCode(token) ?? token);

const secondsLeft = ({ config, now }: Services, { createdAt }: Pick<Factor, "createdAt">) =>
  secondsUntil(createdAt.getTime() + config.MFA_PAIRING_SECONDS * SECOND, now());

function stateOf(services: Services, pending: Factor<PairingNotes> | null): Pairing | null {
  if (!pending) return null;
  if (pending.data.claimed) return { state: "claimed" };
  const expiresInSeconds = secondsLeft(services, pending);
  // Release 0.1.0 showed the seed itself, which is too long to type.
  const token = [tokenFor(services, pending.id), seedFor(services, pending.id)].find(
    (each) => tokenLookup(services, each) === pending.lookup,
  );
  return token && expiresInSeconds > 0 ? { state: "open", token, expiresInSeconds } : null;
}

export const pairingOf = (services: Services, visit: Visit) =>
  stateOf(services, pendingOf<PairingNotes>(services, visit, visit.session.id, "PUSH"));

export function beginPairing(ctx: Context, visit: Visit): Promise<Stopped | null> {
  return changeSetUp<PairingNotes, null>(ctx, visit, "PUSH", async ({ pending, startOver, tx }) => {
    if (stateOf(ctx, pending)?.state === "open") return null;
    const { id } = await startOver({ data: {} });
    await tx.factor.update({ where: { id }, data: { lookup: tokenLookup(ctx, tokenFor(ctx, id)) } });
    return null;
  });
}

/** The pairing that a scanned or typed token opens, while it is unclaimed and in time. */
export async function findPairing(ctx: Context, token: string) {
  const pending = await ctx.db.factor.findUnique({
    where: { lookup: tokenLookup(ctx, token) },
    include: { account: { select: { email: true } } },
  });
  return pending && secondsLeft(ctx, pending) > 0 ? pending : null;
}

/** The phone's part of pairing. It trades the token for a credential, which works once the set-up is confirmed. */
export async function claimPairing(ctx: Context, token: string): Promise<boolean> {
  const found = await findPairing(ctx, token);
  if (!found) return false;
  const credential = randomToken();
  const { count } = await changeAccount(ctx, found.accountId, ({ tx }) =>
    tx.factor.updateMany({
      where: { id: found.id, lookup: found.lookup },
      data: {
        lookup: credentialLookup(ctx, credential),
        name: browserOf(ctx.visitor.userAgent),
        data: { claimed: true } satisfies PairingNotes,
      },
    }),
  );
  if (count === 1) await addApproverCredential(ctx, credential, found.accountId);
  return count === 1;
}

export function confirmPairing(ctx: Context, visit: Visit): Promise<SetUpResult> {
  return finishSetUp<PairingNotes>(ctx, visit, "PUSH", async (pending) => {
    if (pending.data.claimed) return { proven: { data: {} } };
    return { problem: stateOf(ctx, pending) ? "not-paired" : "start-again" };
  });
}
