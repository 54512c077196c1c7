import { randomInt } from "node:crypto";
import type { Factor } from "#lib/model/account";
import type { Config } from "#lib/platform/config";
import { matchesSlowHash, slowHash } from "#lib/platform/slow-hash";
import { queueHash } from "#lib/throttle/hashing";
import { judgePass, PASS_MARK } from "./help-desk-pass.ts";
import { normaliseTyped } from "./normalise.ts";
import type { Verifier } from "./verifier.ts";

/*
 * A code is 16 characters. The first gives the code's position in its set, so that an attempt costs only one slow
 * hash. The other 15 carry 72 secret bits. No two characters of the alphabet look alike on paper.
 */
const ALPHABET = "ACDEFHJKMNPQRTVWXY0123456789";
const LENGTH = 16;
const LOOK_ALIKES: Record<string, string> = {
  O: "0",
  I: "1",
  L: "1",
  Z: "2",
  S: "5",
  G: "6",
  B: "8",
  U: "V",
};

export interface RecoveryData {
  codes: { hash: string; used: boolean }[];
}

export function readRecoveryCode(input: unknown): string | null {
  const typed = normaliseTyped(input);
  if (typed?.length !== LENGTH || !/^[A-Z0-9]+$/.test(typed)) return null;
  return typed.replace(/[A-Z]/g, (letter) => LOOK_ALIKES[letter] ?? letter);
}

const inGroups = (code: string) => code.replace(/(.{4})(?!$)/g, "$1-");

/** Writes any other secret in the shape of a recovery code, so that it is as easy to copy by eye. */
export const codeFromBytes = (bytes: Uint8Array) =>
  inGroups(Array.from(bytes.subarray(0, LENGTH), (byte) => ALPHABET.charAt(byte % ALPHABET.length)).join(""));

const randomCode = (first: string) =>
  first + Array.from({ length: LENGTH - 1 }, () => ALPHABET.charAt(randomInt(ALPHABET.length))).join("");

/** A help desk pass, as `readRecoveryCode` returns it and as it is shown. */
export function createPassCode() {
  const code = randomCode(PASS_MARK);
  return { code, shown: inGroups(code) };
}

/** Hashes one code at a time, so that the set takes one turn of `queueHash`. */
export async function createRecoveryCodes(
  { MFA_RECOVERY_CODES }: Config,
  hash = (code: string) => slowHash(code, "random"),
) {
  const codes = Array.from({ length: MFA_RECOVERY_CODES }, (_, position) =>
    randomCode(ALPHABET.charAt(position)),
  );
  const stored: RecoveryData["codes"] = [];
  for (const code of codes) stored.push({ hash: await hash(code), used: false });
  return {
    codes: codes.map(inGroups),
    factor: { type: "RECOVERY_CODE", data: { codes: stored } satisfies RecoveryData } as const,
  };
}

export function recoveryCodesLeft(sets: Factor[]): number {
  return sets.flatMap(({ data }) => (data as RecoveryData).codes).filter(({ used }) => !used).length;
}

export const recoveryCode: Verifier<string, RecoveryData> = {
  expects: "recoveryCode",
  read: readRecoveryCode,
  isUsable: (_, sets) => recoveryCodesLeft(sets) > 0,

  async judge({ services, account, held: [set] }, code) {
    if (code.startsWith(PASS_MARK)) return judgePass(services, account, code);
    const position = ALPHABET.indexOf(code.charAt(0));
    const stored = set?.data.codes[position];
    if (!set || !stored || !(await queueHash(services, () => matchesSlowHash(stored.hash, code)))) {
      return { kind: "wrong", failure: "INVALID_CODE" };
    }
    if (stored.used) return { kind: "wrong", failure: "REPLAYED_CODE" };

    const data = { codes: set.data.codes.with(position, { ...stored, used: true }) };
    const left = recoveryCodesLeft([{ ...set, data }]);
    return {
      kind: "right",
      update: { id: set.id, data },
      effects: [{ type: "notify", notice: { kind: "recovery-code-used", left } }],
    };
  },
};
