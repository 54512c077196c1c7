import { crypto } from "@otplib/plugin-crypto-node";
import {
  createGuardrails,
  generateSecret,
  generateSync,
  generateURI,
  verifySync,
  type HashAlgorithm,
} from "otplib";
import { openSecret } from "#lib/accounts/factors";
import type { Factor } from "#lib/model/account";
import { SECOND } from "#lib/platform/time";
import { normaliseTyped } from "./normalise.ts";
import type { Verifier, Scope } from "./verifier.ts";

export const TOTP_PERIOD_SECONDS = 30;
const TOTP_DIGITS = 6;

/** The least and the most that an imported app may have. Other systems issued keys as short as 9 bytes. */
export const TOTP_LIMITS = { keyBytes: [8, 128], digits: [6, 8], period: [10, 300] } as const;

// The window needs no tight limit here, because the settings and the shortest period already limit it.
const guardrails = createGuardrails({
  MIN_SECRET_BYTES: TOTP_LIMITS.keyBytes[0],
  MAX_SECRET_BYTES: TOTP_LIMITS.keyBytes[1],
  MAX_WINDOW: 1000,
});

export interface TotpData {
  /** The time step of the last code accepted. No code from it, or before it, is accepted again. */
  lastStep: number;
  /** Only an imported app departs from SHA-1, 6 digits and 30 seconds. */
  algorithm?: HashAlgorithm;
  digits?: number;
  period?: number;
}

interface Drift {
  driftSeconds: number;
}

const epochOf = (now: number) => Math.floor(now / SECOND);

export const totpCode = (secret: string, now: number) => generateSync({ secret, epoch: epochOf(now) });

export const totpSecondsLeft = (now: number, period = TOTP_PERIOD_SECONDS) =>
  period - (epochOf(now) % period);

const digitsOf = ({ data }: Factor<TotpData>) => data.digits ?? TOTP_DIGITS;
const periodOf = ({ data }: Factor<TotpData>) => data.period ?? TOTP_PERIOD_SECONDS;

export const createTotp = () => ({ type: "TOTP", secret: generateSecret(), data: { lastStep: 0 } }) as const;

/** Apps split the label at its first colon, so neither half may hold one. */
export function totpUri(paperName: string, email: string, secret: string): string {
  const clean = (text: string) => text.replaceAll(":", " ").replace(/\s+/g, " ").trim();
  return generateURI({ issuer: clean(paperName), label: clean(email), secret });
}

export const totp: Verifier<string, TotpData, Drift> = {
  expects: "code",

  read(input, held) {
    const code = normaliseTyped(input) ?? "";
    return /^\d+$/.test(code) && (held?.map(digitsOf) ?? [TOTP_DIGITS]).includes(code.length) ? code : null;
  },

  describe({ services, held, challenge }) {
    const digits = [...new Set(held.map(digitsOf))].sort();
    const [period, ...others] = new Set(held.map(periodOf));
    return {
      // With apps of different periods, no one countdown would be true.
      ...(others.length === 0 && { expiresInSeconds: totpSecondsLeft(services.now(), period) }),
      ...(others.length === 0 && period !== TOTP_PERIOD_SECONDS && { periodSeconds: period }),
      ...(digits.some((each) => each !== TOTP_DIGITS) && { digits }),
      drifted: challenge !== undefined,
    };
  },

  judge(scope, code) {
    const { MFA_TOTP_WINDOW_SECONDS, MFA_TOTP_DRIFT_SECONDS } = scope.services.config;
    const inWindow = matches(scope, code, MFA_TOTP_WINDOW_SECONDS);
    const unused = inWindow.find(({ step, app }) => step > app.data.lastStep);
    if (unused)
      return {
        kind: "right",
        update: { id: unused.app.id, data: { ...unused.app.data, lastStep: unused.step } },
      };

    const [near] = inWindow.length > 0 ? inWindow : matches(scope, code, MFA_TOTP_DRIFT_SECONDS);
    if (!near) return { kind: "wrong", failure: "INVALID_CODE" };
    if (inWindow.length > 0 || near.step === near.app.data.lastStep) {
      return { kind: "wrong", failure: "REPLAYED_CODE" };
    }
    const drift = { driftSeconds: near.stepsOff * periodOf(near.app) };
    return { kind: "wrong", failure: "EXPIRED_CODE", details: drift, challenge: drift };
  },
};

function matches({ services, held }: Scope<TotpData, Drift>, token: string, epochTolerance: number) {
  const epoch = epochOf(services.now());
  return held.flatMap((app) => {
    const [digits, period] = [digitsOf(app), periodOf(app)];
    if (token.length !== digits) return [];
    const result = verifySync({
      secret: openSecret(services.keys, app),
      token,
      epoch,
      epochTolerance,
      algorithm: app.data.algorithm,
      digits,
      period,
      guardrails,
      crypto,
    });
    if (!result.valid) return [];
    return { app, stepsOff: result.delta, step: Math.floor(epoch / period) + result.delta };
  });
}
