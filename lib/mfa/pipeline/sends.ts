import type { Account, Send } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import type { Method } from "#lib/model/factor-types";
import type { Wait } from "#lib/model/outcomes";
import { HOUR, SECOND, secondsUntil } from "#lib/platform/time";

const withinHour = (sends: Send[], now: number) => sends.filter(({ at }) => now - at < HOUR);

/**
 * The wait before the account can be sent another code or prompt of this type, or null if there is none. A screen's
 * first code skips the pause between codes, because a code that was sent for another screen would not work on it.
 */
export function sendRefusal(
  { config, now }: Services,
  { sends }: Account,
  type: Method,
  { isFirstForScreen = false } = {},
): Wait | null {
  const recent = withinHour(sends, now()).filter((send) => send.type === type);
  const oldestCounted = recent.at(-config.MFA_SENDS_PER_HOUR);
  if (oldestCounted) return waitOf(secondsUntil(oldestCounted.at + HOUR, now()));
  // A prompt needs no pause: a verification has one open at a time.
  const last = type === "PUSH" || isFirstForScreen ? undefined : recent.at(-1);
  if (!last || last.failed) return null;
  const pause = waitOf(secondsUntil(last.at + config.MFA_RESEND_SECONDS * SECOND, now()));
  return pause && { ...pause, justSent: true };
}

export const waitOf = (retryAfterSeconds: number): Wait | null =>
  retryAfterSeconds > 0 ? { outcome: "THROTTLED", retryAfterSeconds } : null;

export const withSend = ({ sends }: Account, send: Send): Send[] => [...withinHour(sends, send.at), send];

/** A failed delivery still counts towards the cap, but may be tried again at once. */
export const withSendFailed = ({ sends }: Account, { type, at }: Send): Send[] =>
  sends.map((send) => (send.type === type && send.at === at ? { ...send, failed: true } : send));

/**
 * A send that was answered no longer counts towards the cap. The other sends still do, or any success would reset the
 * cap.
 */
export function withSendsAnswered({ sends }: Account, passed: Method[]): Send[] {
  const answered = passed.map((method) => sends.findLast(({ type }) => type === method));
  return sends.filter((send) => !answered.includes(send));
}
