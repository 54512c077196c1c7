import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { cose, isoCBOR } from "@simplewebauthn/server/helpers";
import type { Assertion, Expected, KeyData } from "#lib/mfa/factors/webauthn-ceremony";

export const KEY_BEHAVIOURS = ["good", "wrong", "other-origin", "no-pin", "cloned"] as const;
export type KeyBehaviour = (typeof KEY_BEHAVIOURS)[number];

/** An ES256 security key. */
export interface SoftwareKey {
  credentialId: string;
  privateKey: string;
  counter: number;
}

/** A count of 0 would mean that the key does not count, and then a clone of it could not be detected. */
const FIRST_COUNT = 1;
const USER_PRESENT = 0x01;
const USER_VERIFIED = 0x04;
const OTHER_ORIGIN = "https://look-alike.example";

const newPair = () => generateKeyPairSync("ec", { namedCurve: "P-256" });
const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest();

/** A new key, and what a site keeps of it on registration. */
export function createSoftwareKey(): { key: SoftwareKey; data: KeyData } {
  const { privateKey, publicKey } = newPair();
  const { x = "", y = "" } = publicKey.export({ format: "jwk" });
  const coseKey = new Map<number, number | Uint8Array>([
    [cose.COSEKEYS.kty, cose.COSEKTY.EC2],
    [cose.COSEKEYS.alg, cose.COSEALG.ES256],
    [cose.COSEKEYS.crv, cose.COSECRV.P256],
    [cose.COSEKEYS.x, Buffer.from(x, "base64url")],
    [cose.COSEKEYS.y, Buffer.from(y, "base64url")],
  ]);
  const shared = { credentialId: randomBytes(16).toString("base64url"), counter: FIRST_COUNT };
  return {
    key: { ...shared, privateKey: privateKey.export({ format: "pem", type: "pkcs8" }).toString() },
    data: {
      ...shared,
      verifiesUser: true,
      publicKey: Buffer.from(isoCBOR.encode(coseKey)).toString("base64url"),
    },
  };
}

/** The caller raises the key's counter first. A "cloned" key was copied before any use, so it gives the first count. */
export function signChallenge(key: SoftwareKey, expected: Expected, behaviour: KeyBehaviour): Assertion {
  const origin = behaviour === "other-origin" ? OTHER_ORIGIN : expected.origin;
  const clientData = Buffer.from(
    JSON.stringify({ type: "webauthn.get", challenge: expected.challenge, origin }),
  );
  const count = Buffer.alloc(4);
  count.writeUInt32BE(behaviour === "cloned" ? FIRST_COUNT : key.counter);
  const flags = behaviour === "no-pin" ? USER_PRESENT : USER_PRESENT | USER_VERIFIED;
  const authenticatorData = Buffer.concat([sha256(expected.rpId), Buffer.of(flags), count]);
  const signer = behaviour === "wrong" ? newPair().privateKey : key.privateKey;
  const signature = sign("sha256", Buffer.concat([authenticatorData, sha256(clientData)]), signer);
  return {
    id: key.credentialId,
    rawId: key.credentialId,
    type: "public-key",
    response: {
      clientDataJSON: clientData.toString("base64url"),
      authenticatorData: authenticatorData.toString("base64url"),
      signature: signature.toString("base64url"),
    },
  };
}
