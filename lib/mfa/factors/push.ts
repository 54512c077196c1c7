import { randomUUID } from "node:crypto";
import { openSecret, sealSecret } from "#lib/accounts/factors";
import { composePush } from "#lib/delivery/compose";
import type { Factor } from "#lib/model/account";
import type { PushSubscription } from "#lib/model/senders";
import type { Keys } from "#lib/platform/keys";
import { SECOND, secondsUntil } from "#lib/platform/time";
import type { PushStatus, Scope, Verifier } from "./verifier.ts";

export interface PushChallenge {
  id: string;
  sentAt: number;
  expiresAt: number;
  status: PushStatus;
  /** Who asked for it. A prompt sent by release 0.1.0 does not say. */
  asker?: { browser: string; place: string | null };
  /** For a sign-in: the hashed id of the only tab that may collect the approval. */
  tab?: string;
  /** The URL of the screen that waits for this prompt, encrypted because it holds a secret id. */
  sealedScreenUrl?: string;
  answeredBy?: string;
  /** The failure has been counted. This stops the phone, the waiting page and a job from each counting it. */
  counted?: true;
  /** No phone was notified, so a time-out is not the reader's failure. The approver page still shows the prompt. */
  undelivered?: true;
}

/** Worked out from the prompt's id, so that it can be shown again on a reload without being stored. */
export function pushNumber(keys: Keys, { id }: PushChallenge): string {
  const bits = Buffer.from(keys.hash("push-number", id), "base64url").readUIntBE(0, 6);
  return String(bits % 1_000_000).padStart(6, "0");
}

export function pushStatus({ status, expiresAt }: PushChallenge, now: number): PushStatus {
  return status === "waiting" && now >= expiresAt ? "timed-out" : status;
}

export const push: Verifier<true, unknown, PushChallenge> = {
  expects: "request",
  // The answer comes from the phone. The browser that asked sends nothing, and only collects the result.
  read: () => true,

  describe({ services, challenge, endsAt }) {
    if (!challenge) return {};
    const status = pushStatus(challenge, services.now());
    if (status !== "waiting") return { status };
    const expiresInSeconds = secondsUntil(Math.min(challenge.expiresAt, endsAt), services.now());
    return { status, expiresInSeconds, number: pushNumber(services.keys, challenge) };
  },

  begin(scope) {
    const now = scope.services.now();
    const status = scope.challenge && pushStatus(scope.challenge, now);
    if (status === "approved" || (status === "waiting" && !scope.challenge?.undelivered)) return null;
    const expiresAt = now + scope.services.config.MFA_PUSH_SECONDS * SECOND;
    return {
      challenge: { id: randomUUID(), sentAt: now, expiresAt, status: "waiting" },
      async deliver() {
        const reached = await Promise.all(scope.held.map((phone) => notifyPhone(scope, phone)));
        return reached.includes(true) ? "sent" : "failed";
      },
    };
  },

  judge({ services, challenge, held }) {
    // Nothing was asked, so nothing was guessed.
    if (!challenge) return { kind: "already-counted", failure: "INVALID_CODE" };
    const status = pushStatus(challenge, services.now());
    if (status === "waiting") return { kind: "waiting" };
    const phone = held.find(({ id }) => id === challenge.answeredBy);
    if (status === "approved" && phone) return { kind: "right", update: { id: phone.id } };

    const failure = status === "timed-out" ? "EXPIRED_CODE" : "INVALID_CODE";
    const isExcused = status === "timed-out" && challenge.undelivered;
    if (challenge.counted || isExcused) return { kind: "already-counted", failure };
    const final = status === "approved" ? "denied" : status;
    return {
      kind: "wrong",
      failure,
      details: { push: final },
      challenge: { ...challenge, status: final, counted: true },
    };
  },
};

/**
 * Whether the phone was reached. A phone that never turned notifications on counts as reached, because its owner
 * knows to open the approver page. A phone whose subscription has lapsed (stored as null) does not count until it
 * subscribes again.
 */
async function notifyPhone({ services, locale }: Scope, phone: Factor): Promise<boolean> {
  if (!phone.secret) return true;
  const { config, db, keys, senders } = services;
  const subscription = JSON.parse(openSecret(keys, phone)) as PushSubscription | null;
  if (!subscription) return false;
  const result = await senders.push({
    subscription,
    payload: composePush(services, locale, "prompt", null),
    validSeconds: config.MFA_PUSH_SECONDS,
  });
  if (result === "gone") {
    const lapsed = { secret: sealSecret(keys, phone, "null") };
    await db.factor.updateMany({ where: { id: phone.id, secret: phone.secret }, data: lapsed });
  }
  return result === "sent";
}
