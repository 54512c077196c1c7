// The waits that an account is under now, read from the same throttles and counts that sign-in reads.
import { openSecret } from "#lib/accounts/factors";
import { sendRefusal } from "#lib/mfa/pipeline/sends";
import type { Account, Profile } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import { SECOND } from "#lib/platform/time";
import { secondsToWait, type Throttle } from "#lib/throttle/back-off";
import { budget } from "#lib/throttle/budget";
import { textBudgets } from "#lib/throttle/codes";
import { passwordThrottles } from "#lib/throttle/password";
import { SHARED_ALLOWANCE, signInCodeBudgets } from "#lib/throttle/sign-in-codes";
import type { Cause } from "./causes.ts";

/** The caps on the codes sent to one account. The browser that reset the password has its own. */
export const codeCaps = (services: Services, { id }: Account): Throttle[] => [
  budget(services, "CAP_CODES_PER_ACCOUNT", id),
  budget(services, "CAP_CODES_PER_ACCOUNT", id, "resetter"),
];

export async function waitsOf(services: Services, profile: Profile): Promise<Cause[]> {
  const { account } = profile;
  const [phone] = activeOfType(profile, "SMS");
  const now = services.now();
  const endOf = async (throttles: Pick<Throttle, "key">[]) =>
    now + (await secondsToWait(services, throttles)) * SECOND;
  const where = { accountId_kind: { accountId: account.id, kind: "ip" } };
  const refusedIp = await services.db.signInWait.findUnique({ where });
  const signInCodeCaps = [SHARED_ALLOWANCE, ...account.knownDevices].flatMap((allowance) =>
    Object.values(signInCodeBudgets(services, account.email, allowance)).flat(),
  );
  // The short pause between two codes keeps nobody out, so it is not listed.
  const sendWaits = (["EMAIL", "SMS", "PUSH"] as const)
    .map((type) => sendRefusal(services, account, type))
    .map((wait) => (wait && !wait.justSent ? now + wait.retryAfterSeconds * SECOND : 0));

  const waits: (Cause & { at: number })[] = [
    { name: "locked", at: account.attempts.lockedUntil },
    { name: "passwordWait", at: await endOf(passwordThrottles(services, account)) },
    { name: "signInCodeWait", at: await endOf(signInCodeCaps) },
    { name: "sendsCapped", at: Math.max(...sendWaits, await endOf(codeCaps(services, account))) },
    {
      name: "textsCapped",
      at: await endOf(phone ? textBudgets(services, openSecret(services.keys, phone)) : []),
    },
    {
      name: "ipWait",
      at: await endOf(refusedIp?.throttleKeys.map((key) => ({ key })) ?? []),
      subject: refusedIp?.network ?? undefined,
    },
  ];
  return waits.filter(({ at }) => at > now);
}
