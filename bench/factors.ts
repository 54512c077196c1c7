// The time to answer, for each factor.
import { createRecoveryCodes } from "#lib/mfa/factors/recovery-code";
import { relyingParty } from "#lib/mfa/factors/security-key";
import { totpCode } from "#lib/mfa/factors/totp";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { openSession } from "#lib/mfa/pipeline/open-session";
import { answerPrompt, waitingPrompts } from "#lib/mfa/pipeline/push-prompts";
import { randomToken } from "#lib/platform/keys";
import { createSoftwareKey, signChallenge } from "#lib/simulator/software-key";
import { inParallel, measure, send, type Call, type Timing } from "./load.ts";
import type { Presspass } from "./presspass.ts";
import type { Reader, Seeding } from "./readers.ts";

const COUNT = 320;
const MANY_CLIENTS = 128;

type Scenario = (site: Presspass, count: number) => Promise<Call[]>;

async function prepared(
  site: Presspass,
  count: number,
  seeding: Seeding,
  answer: (reader: Reader) => Promise<object>,
) {
  return inParallel(await site.signedIn(count, seeding), 8, async (reader) =>
    site.verifyCall(reader, await answer(reader)),
  );
}

const sentCode =
  (factorType: "EMAIL" | "SMS", secret?: string): Scenario =>
  (site, count) =>
    prepared(site, count, { also: { type: factorType, data: {}, secret } }, async ({ ctx }) => {
      let code: string | undefined;
      const read = async (message: { text: string } | { body: string }) => {
        code = /^\d{6}/m.exec("text" in message ? message.text : message.body)?.[0];
        return "sent" as const;
      };
      // All these readers have one number.
      const config = { ...ctx.config, CAP_TEXTS_PER_NUMBER: 2 * COUNT };
      await challenge({ ...ctx, config, senders: { ...ctx.senders, mail: read, sms: read } }, factorType);
      return { factorType, code };
    });

const securityKey: Scenario = (site, count) => {
  const { key, data } = createSoftwareKey();
  return prepared(site, count, { also: { type: "WEBAUTHN", data } }, async ({ ctx }) => {
    const begun = await challenge(ctx, "WEBAUTHN");
    const expected = {
      ...relyingParty(ctx.config),
      challenge: ("options" in begun && begun.options?.challenge) || "",
    };
    return {
      factorType: "WEBAUTHN",
      credential: signChallenge({ ...key, counter: key.counter + 1 }, expected, "good"),
    };
  });
};

const push: Scenario = (site, count) =>
  prepared(site, count, { also: { type: "PUSH", data: {} } }, async ({ ctx, account }) => {
    const begun = await challenge(ctx, "PUSH");
    const phone = await ctx.db.factor.findFirstOrThrow({ where: { accountId: account.id, type: "PUSH" } });
    for (const prompt of await waitingPrompts(ctx, account.id)) {
      await answerPrompt(ctx, phone, {
        ...prompt,
        decision: "approve",
        number: ("number" in begun && begun.number) || "",
      });
    }
    return { factorType: "PUSH" };
  });

const recoveryCode: Scenario = async (site, count) => {
  const { codes, factor } = await createRecoveryCodes(site.services.config);
  return prepared(site, count, { also: factor }, async () => ({
    factorType: "RECOVERY_CODE",
    code: codes[0],
  }));
};

/** Each of these queues a notice, which the same process then sends. */
const newDevice: Scenario = (site, count) =>
  prepared(site, count, {}, async ({ jar, totpSecret }) => {
    jar.delete("device");
    return { factorType: "TOTP", code: totpCode(totpSecret, Date.now()) };
  });

/** The server has not seen these cookies before, so it must unseal each. */
const signedInElsewhere: Scenario = (site, count) =>
  prepared(site, count, {}, async ({ ctx, account, totpSecret }) => {
    await openSession(ctx, account, { via: "password", returnTo: "/" });
    return { factorType: "TOTP", code: totpCode(totpSecret, Date.now()) };
  });

/** The server action as the page's script calls it. Its answer carries the rendered success page. */
const form: Scenario = async (site, count) => {
  const readers = await site.signedIn(count);
  const url = `${site.origin}/verify-mfa`;
  const [sample] = readers;
  const page =
    sample && (await send({ url, headers: site.headersOf(sample), isRight: ({ status }) => status === 200 }));
  const answerForm = page?.text.split("<form").find((each) => each.includes('name="code"'));
  const actionId = /[0-9a-f]{42}/.exec(answerForm ?? "")?.[0] ?? "";

  return inParallel(readers, 1, async (reader) => {
    const fields = new FormData();
    fields.set("_1_factorType", "TOTP");
    fields.set("_1_code", totpCode(reader.totpSecret, Date.now()));
    fields.set("_1__key", randomToken());
    fields.set("0", '[{},"$K1"]');
    const encoded = new Response(fields);
    return {
      url,
      headers: {
        ...site.headersOf(reader),
        "content-type": encoded.headers.get("content-type") ?? "",
        "next-action": actionId,
      },
      body: Buffer.from(await encoded.arrayBuffer()),
      isRight: ({ text }) => text.includes("Verification successful."),
    };
  });
};

const SCENARIOS: Record<string, Scenario> = {
  totp: (site, count) => site.totpCalls(count),
  totpSignedInElsewhere: signedInElsewhere,
  totpOnNewDevice: newDevice,
  totpByForm: form,
  securityKey,
  push,
  sms: sentCode("SMS", "+12025550123"),
  email: sentCode("EMAIL"),
  recoveryCode,
};

export async function measureFactors(site: Presspass): Promise<Record<string, Timing>> {
  const timings: Record<string, Timing> = {};
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    await measure(await scenario(site, COUNT / 5));
    timings[name] = await measure(await scenario(site, COUNT));
  }
  timings.totpAt128Clients = await measure(await site.totpCalls(MANY_CLIENTS * 10), MANY_CLIENTS);
  return timings;
}
