import { generateAuthenticationOptions } from "@simplewebauthn/server";
import type { Factor } from "#lib/model/account";
import type { Config } from "#lib/platform/config";
import { withTraitsShown } from "./key-traits.ts";
import type { Verifier } from "./verifier.ts";
import {
  assertionSchema,
  CEREMONY_MS,
  challengeIn,
  checkAssertion,
  type Assertion,
  type KeyData,
} from "./webauthn-ceremony.ts";

/** Each view of the page opens a challenge, and a second tab must not cancel the first tab's challenge. */
const OPEN_CEREMONIES = 10;

/** From APP_URL and never from headers, which a proxy rewrites and a client chooses. */
export const relyingParty = (config: Config) => ({ origin: config.APP_URL, rpId: config.hostname });

export const descriptorOf = ({ data }: Factor<KeyData>) => ({
  id: data.credentialId,
  transports: data.transports,
});

export const securityKey: Verifier<Assertion, KeyData, string[]> = {
  expects: "credential",
  read: (input) => assertionSchema.safeParse(input).data ?? null,

  async begin({ services, held, challenge: open = [] }) {
    const options = await generateAuthenticationOptions({
      rpID: services.config.hostname,
      allowCredentials: held.map(descriptorOf),
      userVerification: "preferred",
      timeout: CEREMONY_MS,
    });
    return { challenge: [...open, options.challenge].slice(-OPEN_CEREMONIES), prompt: { options } };
  },

  async judge({ services, held, challenge: open = [] }, answer) {
    const signed = challengeIn(answer);
    // Right or wrong, an answer uses its challenge up.
    const challenge = open.filter((each) => each !== signed);
    const wrong = { kind: "wrong", failure: "INVALID_CODE", challenge } as const;
    const key = held.find(({ data }) => data.credentialId === answer.id);
    if (!key || !signed || !open.includes(signed)) return wrong;

    const counter = await checkAssertion(answer, key.data, {
      ...relyingParty(services.config),
      challenge: signed,
    });
    if (counter === null) return wrong;
    if (counter !== "cloned")
      return {
        kind: "right",
        update: { id: key.id, data: withTraitsShown({ ...key.data, counter }, answer) },
      };
    return {
      ...wrong,
      update: { id: key.id, status: "suspended" },
      effects: [
        {
          type: "audit",
          event: { outcome: "FACTOR_SUSPENDED", factorType: "WEBAUTHN", details: { factor: key.id } },
        },
        { type: "notify", notice: { kind: "key-cloned" } },
      ],
    };
  },
};
