import { changeAccount } from "#lib/accounts/change";
import { credentialLookup } from "#lib/accounts/factors";
import { findProfile } from "#lib/accounts/profile";
import { accountIdIn, flagsIn, heldKeys } from "#lib/mfa/factors/key-traits";
import { relyingParty } from "#lib/mfa/factors/security-key";
import {
  assertionSchema,
  challengeIn,
  checkAssertion,
  type Assertion,
} from "#lib/mfa/factors/webauthn-ceremony";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { verify } from "#lib/mfa/pipeline/verify";
import type { Account } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import type { Failure, Outcome } from "#lib/model/outcomes";
import type { PasskeyProblem, PasskeyRefusal } from "#lib/model/passkey-refusal";
import { clearSessionCookie, readSessionCookie } from "#lib/session/cookies";
import { familiarBrowser } from "#lib/session/familiar";
import { ipThrottle, countFailure, secondsToWait } from "#lib/throttle/back-off";
import { noteIpWait } from "#lib/throttle/sign-in-waits";
import { readChallenge, spendChallenge } from "./challenge.ts";

const FAILURES: Partial<Record<PasskeyProblem, Failure>> = {
  late: "EXPIRED_CODE",
  replayed: "REPLAYED_CODE",
};

/**
 * Anyone can send an assertion that names any account, and failures in the pipeline count against that account. So an
 * assertion reaches the pipeline only if the account's own key signed it, and the key verified its user.
 */
export async function signInWithPasskey(
  ctx: Context,
  { credential, returnTo }: { credential?: unknown; returnTo?: unknown },
): Promise<Outcome | PasskeyRefusal> {
  const answer = assertionSchema.safeParse(credential).data;
  if (!answer) return { outcome: "INVALID_FORMAT", expected: "credential" };
  const accountId = accountIdIn(answer);
  const profile = accountId ? await findProfile(ctx.db, "id", accountId) : null;
  // A familiar browser is not slowed by the failures of others at its IP address.
  const isFamiliar = familiarBrowser(ctx, profile?.account) !== null;
  const retryAfterSeconds = isFamiliar ? 0 : await secondsToWait(ctx, [ipThrottle(ctx)]);
  if (retryAfterSeconds > 0) {
    await noteIpWait(ctx, profile?.account.email ?? "");
    return { outcome: "THROTTLED", retryAfterSeconds };
  }

  const challenge = challengeIn(answer);
  if (!challenge) return refuse(ctx, "wrong");
  const open = readChallenge(ctx, challenge);
  if (!open) return refuse(ctx, "late");

  const key = profile && heldKeys(profile).find(({ data }) => data.credentialId === answer.id);
  if (!profile || !key) {
    if (await isHeldByAnyone(ctx, answer)) return refuse(ctx, "wrong");
    // The owner may be trying a passkey that was removed, and the help desk needs to see that.
    return refuse(ctx, "unknown", profile?.account);
  }

  const { account } = profile;
  const counter = await checkAssertion(answer, key.data, { ...relyingParty(ctx.config), challenge });
  if (counter === null) return refuse(ctx, "wrong", account);
  if (!(await spendChallenge(ctx, open))) return refuse(ctx, "replayed", account);
  if (key.status !== "active") return refuse(ctx, "suspended", account);
  if (!flagsIn(answer).uv) return refuse(ctx, "unverified", account);
  // A key must first verify its user beside another factor, because whoever finds a key with no PIN can give it one.
  if (!key.data.verifiesUser) return refuse(ctx, "first-use", account);

  const opened = await openSession(ctx, account, {
    via: "passkey",
    returnTo,
    challenges: { WEBAUTHN: [challenge] },
  });
  return opened.outcome === "MFA_REQUIRED" ? verifyOrDiscard(ctx, answer) : opened;
}

/** This partial session was opened with no password, so it must not outlive the request. */
async function verifyOrDiscard(ctx: Context, answer: Assertion): Promise<Outcome | PasskeyRefusal> {
  const partial = await readSessionCookie(ctx);
  let result: Outcome | undefined;
  try {
    result = await verify(ctx, { factorType: "WEBAUTHN", answer });
    // The signature was right, so what the pipeline has refused is a counter that did not rise.
    return result.outcome === "INVALID_CODE" ? { ...result, passkey: "suspended" } : result;
  } finally {
    if (partial && result?.outcome !== "SUCCESS") {
      clearSessionCookie(ctx);
      await ctx.db.session.deleteMany({ where: { id: partial.id } });
    }
  }
}

/**
 * A browser deletes a passkey that we call unknown. So a known key with a wrong user handle must not get that answer.
 */
async function isHeldByAnyone({ db, keys }: Context, { id }: Assertion): Promise<boolean> {
  return (await db.factor.count({ where: { lookup: credentialLookup(keys, id) } })) > 0;
}

/** Counts against the sender's IP address and never against the account, whose own count it does not reveal. */
async function refuse(ctx: Context, passkey: PasskeyProblem, account?: Account): Promise<PasskeyRefusal> {
  const { config, keys } = ctx;
  const outcome = FAILURES[passkey] ?? "INVALID_CODE";
  await countFailure(ctx, ipThrottle(ctx));
  // This back-off holds up no sign-in. It only keeps a flood of refusals out of the account's audit log.
  const audited = account && {
    key: keys.hash("passkey", account.id),
    limit: config.THROTTLE_PASSWORD_FAILURES,
  };
  if (audited && (await countFailure(ctx, audited))) {
    const details = { via: "passkey", problem: passkey };
    await changeAccount(ctx, account.id, ({ audit }) => audit({ outcome, factorType: "WEBAUTHN", details }));
  }
  return { outcome, attemptsLeft: config.MFA_MAX_ATTEMPTS, passkey };
}
