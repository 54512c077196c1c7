import { generateRegistrationOptions } from "@simplewebauthn/server";
import { readableEmail } from "#lib/accounts/email-address";
import { credentialLookup } from "#lib/accounts/factors";
import { heldKeys } from "#lib/mfa/factors/key-traits";
import { descriptorOf, relyingParty } from "#lib/mfa/factors/security-key";
import {
  CEREMONY_MS,
  checkRegistration,
  registrationSchema,
  supportedAlgorithms,
} from "#lib/mfa/factors/webauthn-ceremony";
import type { Context } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { finishSetUp, type SetUpResult } from "./finish-set-up.ts";
import { changeSetUp } from "./pending.ts";

interface KeyNotes {
  challenge: string;
}

export async function beginKey(ctx: Context, visit: Visit) {
  const { account } = visit;
  const held = heldKeys(visit).filter(({ status }) => status !== "disabled");
  const options = await generateRegistrationOptions({
    rpName: ctx.config.PAPER_NAME,
    rpID: ctx.config.hostname,
    userID: new TextEncoder().encode(account.id),
    userName: readableEmail(account.email),
    userDisplayName: readableEmail(account.email),
    timeout: CEREMONY_MS,
    attestationType: "none",
    excludeCredentials: held.map(descriptorOf),
    authenticatorSelection: { residentKey: "preferred", userVerification: "preferred" },
    supportedAlgorithmIDs: supportedAlgorithms(),
  });
  return changeSetUp<KeyNotes, { options: typeof options }>(
    ctx,
    visit,
    "WEBAUTHN",
    async ({ pending, startOver }) => {
      // Each view of the page asks, and a second tab must not spoil the first one's ceremony.
      const challenge = pending?.data.challenge ?? options.challenge;
      await startOver({ data: { challenge } satisfies KeyNotes });
      return { options: { ...options, challenge } };
    },
  );
}

export async function confirmKey(
  ctx: Context,
  visit: Visit,
  { credential, name }: { credential: unknown; name?: string },
): Promise<SetUpResult> {
  const answer = registrationSchema.safeParse(credential).data;
  if (!answer) return { outcome: "INVALID_FORMAT", expected: "credential" };

  return finishSetUp<KeyNotes>(ctx, visit, "WEBAUTHN", async (pending, { tx, account }) => {
    const key = await checkRegistration(answer, { ...relyingParty(ctx.config), ...pending.data });
    const lookup = key ? credentialLookup(ctx.keys, key.credentialId) : "";
    const holder = key && (await tx.factor.findUnique({ where: { lookup } }));
    const isFree = !holder || (holder.accountId === account.id && holder.status === "disabled");
    if (key && isFree) return { proven: { data: key, lookup, name } };
    // Right or wrong, an answer uses its challenge up.
    await tx.factor.delete({ where: { id: pending.id } });
    return { problem: key ? "key-taken" : "key-refused" };
  });
}
