import { isoBase64URL, parseAuthenticatorData } from "@simplewebauthn/server/helpers";
import { z } from "zod";
import type { Factor, Profile } from "#lib/model/account";
import { realFactors } from "#lib/model/holdings";
import type { Assertion, KeyData } from "./webauthn-ceremony.ts";

export const heldKeys = (profile: Profile) =>
  realFactors(profile).filter(({ type }) => type === "WEBAUTHN") as Factor<KeyData>[];

/** The WebAuthn user handle. It is the account's id, which reveals nothing about the owner. */
export const userHandleOf = (accountId: string) => isoBase64URL.fromUTF8String(accountId);

export const accountIdIn = ({ response }: Assertion) =>
  z.uuid().safeParse(Buffer.from(response.userHandle ?? "", "base64url").toString()).data;

/** Only for an assertion whose signature has been checked. */
export const flagsIn = ({ response }: Assertion) =>
  parseAuthenticatorData(isoBase64URL.toBuffer(response.authenticatorData)).flags;

/** Records what a right answer proves about its key. A key added in release 0.1.0 becomes a passkey this way. */
export function withTraitsShown(key: KeyData, answer: Assertion): KeyData {
  const { uv, bs } = flagsIn(answer);
  return {
    ...key,
    verifiesUser: key.verifiesUser || uv,
    discoverable: key.discoverable || Boolean(answer.response.userHandle),
    synced: bs,
  };
}

/** "untried" is a key that was added before we recorded these traits, and has not been used since. */
export function reachOf({ verifiesUser, discoverable }: KeyData): "alone" | "second-step" | "untried" {
  if (verifiesUser === undefined) return "untried";
  return verifiesUser && discoverable ? "alone" : "second-step";
}
