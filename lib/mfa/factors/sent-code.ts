import { randomInt } from "node:crypto";
import type { SendResult } from "#lib/model/senders";
import { SECOND, secondsUntil } from "#lib/platform/time";
import { readSixDigits } from "./normalise.ts";
import type { Begun, Verifier, Scope } from "./verifier.ts";

/**
 * Every code that was sent for a verification stays valid until it expires, because an earlier message may arrive
 * last.
 */
export type SentCodes = { hash: string; expiresAt: number; sentAt?: number }[];

type SentScope = Scope<unknown, SentCodes>;

interface Code {
  code: string;
  validSeconds: number;
  /** How long the message says that the code is valid. */
  statedSeconds: number;
}

interface Channel extends Pick<Verifier, "isUsable"> {
  type: "EMAIL" | "SMS";
  maskedRecipient(scope: SentScope): string;
  send(scope: SentScope, code: Code): Promise<SendResult>;
}

export interface SentCodeVerifier extends Verifier<string, unknown, SentCodes> {
  begin(scope: SentScope): Required<Pick<Begun<SentCodes>, "challenge" | "deliver" | "sentAt">>;
}

/** Added before rounding down, so that a code sent just after the password is said to last 10 minutes, and not 9. */
const GRACE_SECONDS = 10;

/** Messages give whole minutes, and rounding up would promise time that is not there. */
const roundedDown = (seconds: number) =>
  seconds < 60 ? seconds : Math.floor((seconds + GRACE_SECONDS) / 60) * 60;

/** The verifier for e-mail and SMS codes, which differ only in how they are sent. */
export function sentCodeVerifier({ type, isUsable, maskedRecipient, send }: Channel): SentCodeVerifier {
  // Bound to the factor too, so that a code sent to a number dies when that number is replaced.
  const hash = ({ services, verificationId, held }: SentScope, code: string) =>
    services.keys.hash("sent-code", type.toLowerCase(), verificationId, held[0]?.id ?? "", code);

  return {
    expects: "code",
    read: readSixDigits,
    isUsable,

    describe(scope) {
      const { account, challenge, endsAt, services } = scope;
      const newest = challenge?.findLast(
        ({ sentAt }) => !account.sends.findLast((each) => each.type === type && each.at === sentAt)?.failed,
      );
      return {
        sentTo: maskedRecipient(scope),
        sent: newest !== undefined,
        ...(!newest && challenge?.some(({ expiresAt }) => expiresAt > services.now()) && { mayArrive: true }),
        expiresInSeconds: newest && secondsUntil(Math.min(newest.expiresAt, endsAt), services.now()),
      };
    },

    begin(scope) {
      const { config, now } = scope.services;
      const code = String(randomInt(1_000_000)).padStart(6, "0");
      const sentAt = now();
      const sent = { hash: hash(scope, code), sentAt, expiresAt: sentAt + config.MFA_CODE_SECONDS * SECOND };
      const challenge = [...(scope.challenge ?? []), sent].slice(-config.MFA_SENDS_PER_HOUR);
      const validSeconds = Math.max(1, secondsUntil(Math.min(sent.expiresAt, scope.endsAt), sentAt));
      const statedSeconds = roundedDown(validSeconds);
      return { challenge, sentAt, deliver: () => send(scope, { code, validSeconds, statedSeconds }) };
    },

    judge(scope, code) {
      const { challenge, held, services } = scope;
      const typed = hash(scope, code);
      const match = challenge?.findLast((sent) => sent.hash === typed);
      if (!match) return { kind: "wrong", failure: "INVALID_CODE", challenge };
      if (services.now() > match.expiresAt) return { kind: "wrong", failure: "EXPIRED_CODE", challenge };
      return { kind: "right", update: held[0] && { id: held[0].id } };
    },
  };
}
