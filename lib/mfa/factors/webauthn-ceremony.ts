import {
  SettingsService,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from "@simplewebauthn/server";
import { COSEALG, decodeClientDataJSON, isoBase64URL, isoCBOR } from "@simplewebauthn/server/helpers";
import { z } from "zod";

const MAX_CREDENTIAL_ID_BYTES = 1023;

/** How long the browser's prompt waits, and so how long a page may keep options that it fetched ahead. */
export const CEREMONY_MS = 300_000;

const base64url = z.base64url().min(1).max(16_384);
const credential = <Response extends z.ZodRawShape>(response: Response) =>
  z.object({
    id: base64url,
    rawId: base64url,
    type: z.literal("public-key"),
    response: z.object({ clientDataJSON: base64url, ...response }),
  });

export const registrationSchema = credential({
  attestationObject: base64url,
  transports: z
    .array(z.string().regex(/^[a-z-]{1,20}$/))
    .max(10)
    .optional(),
}).extend({
  clientExtensionResults: z
    .object({ credProps: z.object({ rk: z.boolean() }) })
    .optional()
    .catch(undefined),
});
export const assertionSchema = credential({
  authenticatorData: base64url,
  signature: base64url,
  // A key that stores no account has no user handle. Clients then send null or an empty string.
  userHandle: base64url.optional().catch(undefined),
});

export type Assertion = z.infer<typeof assertionSchema>;

export interface KeyData {
  credentialId: string;
  publicKey: string;
  counter: number;
  transports?: string[];
  // Release 0.1.0 stored none of the following.
  /** It has asked for a PIN, fingerprint or face at set-up or beside another factor: WebAuthn's `uvInitialized`. */
  verifiesUser?: boolean;
  /** The key stores its account, so a browser can offer it before an e-mail address is typed. */
  discoverable?: boolean;
  synced?: boolean;
  /** Names its make and model. */
  aaguid?: string;
}

export interface Expected {
  challenge: string;
  origin: string;
  rpId: string;
}

/** Every algorithm that we can verify, the common ones first. */
export function supportedAlgorithms(): number[] {
  const { EdDSA, ES256, RS256, ES384, ES512, PS256, PS384, PS512, RS384, RS512 } = COSEALG;
  const postQuantum = [COSEALG.ML_DSA_44, COSEALG.ML_DSA_65, COSEALG.ML_DSA_87];
  const classic = [EdDSA, ES256, RS256, ES384, ES512, PS256, PS384, PS512, RS384, RS512];
  return SettingsService.runtimeSupportsPQC() ? [...classic, ...postQuantum] : classic;
}

/** The challenge that was signed. Null if unreadable, or if the ceremony ran inside another site's frame. */
export function challengeIn({ response }: { response: { clientDataJSON: string } }): string | null {
  try {
    const { challenge, crossOrigin, topOrigin } = decodeClientDataJSON(response.clientDataJSON);
    return crossOrigin || topOrigin ? null : challenge;
  } catch {
    return null;
  }
}

const expectations = ({ challenge, origin, rpId }: Expected) => ({
  expectedChallenge: challenge,
  expectedOrigin: origin,
  expectedRPID: rpId,
  // As a second factor, a key with no PIN is enough. Passkey sign-in checks user verification itself.
  requireUserVerification: false,
});

/**
 * We ask for no attestation and trust none. Checking a vendor's statement would have the library fetch
 * revocation lists from URLs in the client's own certificates, so it is dropped, as browsers do.
 */
function withoutVendorStatement(attestationObject: string): string {
  type Fields = Map<string, string | Map<never, never>>;
  const fields = isoCBOR.decodeFirst<Fields>(isoBase64URL.toBuffer(attestationObject));
  if (fields.get("fmt") === "none" || fields.get("fmt") === "packed") return attestationObject;
  return isoBase64URL.fromBuffer(
    isoCBOR.encode(fields.set("fmt", "none").set("attStmt", new Map<never, never>())),
  );
}

export async function checkRegistration(
  answer: z.infer<typeof registrationSchema>,
  expected: Expected,
): Promise<KeyData | null> {
  if (challengeIn(answer) === null) return null;
  const { transports, clientDataJSON, attestationObject } = answer.response;
  const check = async () => {
    const response = { clientDataJSON, attestationObject: withoutVendorStatement(attestationObject) };
    return verifyRegistrationResponse({
      ...expectations(expected),
      response: { ...answer, response, clientExtensionResults: {} },
      supportedAlgorithmIDs: supportedAlgorithms(),
    });
  };
  const checked = await check().catch(() => null);
  if (!checked?.verified) return null;
  const { credential, userVerified, credentialBackedUp, aaguid } = checked.registrationInfo;
  const { id, publicKey, counter } = credential;
  if (Buffer.byteLength(id, "base64url") > MAX_CREDENTIAL_ID_BYTES) return null;
  return {
    credentialId: id,
    publicKey: Buffer.from(publicKey).toString("base64url"),
    counter,
    transports,
    verifiesUser: userVerified,
    // We ask for a discoverable key, and not every browser says whether it made one.
    discoverable: answer.clientExtensionResults?.credProps.rk ?? true,
    synced: credentialBackedUp,
    aaguid,
  };
}

/** Returns the key's new counter, "cloned", or null for anything else that is wrong. */
export async function checkAssertion(
  answer: Assertion,
  key: KeyData,
  expected: Expected,
): Promise<number | "cloned" | null> {
  if (challengeIn(answer) === null) return null;
  const checked = await verifyAuthenticationResponse({
    ...expectations(expected),
    response: { ...answer, clientExtensionResults: {} },
    // The library judges the counter before the signature, which would let a forger get a key suspended.
    credential: { id: key.credentialId, publicKey: Buffer.from(key.publicKey, "base64url"), counter: 0 },
  }).catch(() => null);
  if (!checked?.verified) return null;
  const { newCounter } = checked.authenticationInfo;
  return key.counter > 0 && newCounter <= key.counter ? "cloned" : newCounter;
}
