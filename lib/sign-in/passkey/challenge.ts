/*
 * Anyone may ask for a passkey challenge, so the server keeps nothing of it. A challenge carries its own
 * expiry and a keyed hash that ties it to the browser that asked. Only spending one writes a row.
 */
import { generateAuthenticationOptions } from "@simplewebauthn/server";
import type { Context } from "#lib/model/context";
import { randomToken, sameSecret } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { keepBrowserSecret } from "#lib/session/cookies";

const BROWSER_COOKIE = "passkey";

export async function beginPasskey(ctx: Context) {
  const { config } = ctx;
  // An existing secret is kept, so that a second tab does not spoil the first tab's challenge.
  const browser = keepBrowserSecret(ctx, BROWSER_COOKIE, config.MFA_PASSKEY_SECONDS);

  const lifeMs = config.MFA_PASSKEY_SECONDS * SECOND;
  const parts = [String(ctx.now() + lifeMs), randomToken()];
  const options = await generateAuthenticationOptions({
    rpID: config.hostname,
    challenge: [...parts, ctx.keys.hash("passkey-challenge", browser, ...parts)].join("."),
    userVerification: "required",
    // The page asks anew after this long, so a ceremony begun at the last moment still ends in time.
    timeout: lifeMs / 2,
  });
  return { outcome: "CHALLENGE_READY", factorType: "WEBAUTHN", options } as const;
}

export interface OpenChallenge {
  hash: string;
  expiresAt: Date;
}

/** Null unless this site gave the challenge to this browser, and it has not run out. */
export function readChallenge({ cookies, keys, now }: Context, signed: string): OpenChallenge | null {
  const [expiry = "", nonce = "", hash = ""] = Buffer.from(signed, "base64url").toString().split(".");
  const expected = keys.hash("passkey-challenge", cookies.get(BROWSER_COOKIE) ?? "", expiry, nonce);
  const isOpen = sameSecret(hash, expected) && now() < Number(expiry);
  return isOpen ? { hash, expiresAt: new Date(Number(expiry)) } : null;
}

/** True for exactly one of all the requests that bring this challenge, on whichever instances. */
export async function spendChallenge({ db }: Context, challenge: OpenChallenge): Promise<boolean> {
  const { count } = await db.spentChallenge.createMany({ data: challenge, skipDuplicates: true });
  return count === 1;
}
