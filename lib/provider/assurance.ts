import type { Services } from "#lib/model/context";
import { methodCounts } from "#lib/model/factor-policy";
import { reaches, type MfaLevel } from "#lib/model/factor-types";
import { activeOfType } from "#lib/model/holdings";
import type { Session, Visit } from "#lib/model/session";
import { reachableLevel } from "#lib/model/sign-in-code";

/** What a client can ask of a session: a level or better, or a security key. */
export type Need = MfaLevel | "key";

/**
 * Asks for a strong verification within MFA_STEP_UP_SECONDS, and its tokens expire when that time is up. It is for
 * clients that cannot check `auth_time`.
 */
export const FRESH_ACR = "urn:presspass:fresh";

export const ACRS = new Map<string, Need>([
  ["urn:presspass:none", "none"],
  ["urn:presspass:basic", "basic"],
  ["urn:presspass:strong", "strong"],
  [FRESH_ACR, "strong"],
  ["https://refeds.org/profile/mfa", "strong"],
  ["http://schemas.openid.net/pape/policies/2007/06/multi-factor", "strong"],
  ["phr", "key"],
]);

/** The `amr` values of each method, from RFC 8176 where it has one. A trusted device proves nothing, so it has none. */
const AMR = {
  password: ["pwd"],
  sso: ["fed"],
  passkey: [],
  code: ["email"],
  PASSWORD: ["pwd"],
  WEBAUTHN: ["pop"],
  TOTP: ["otp"],
  PUSH: ["mca"],
  SMS: ["sms"],
  EMAIL: ["email"],
  RECOVERY_CODE: ["recovery"],
  TRUSTED_DEVICE: [],
} satisfies Record<NonNullable<Session["via"]> | Session["factorTypes"][number], string[]>;

/** The last time that a session's holder proved themselves. The level and the methods are those of that time. */
export interface Assurance {
  level: MfaLevel;
  at: number;
  amr: string[];
  byKey: boolean;
  /** False after single sign-on on a trusted device. We do not know when the other provider last checked the reader. */
  isDated: boolean;
}

export function assuranceOf({ config }: Services, visit: Visit): Assurance {
  const { proof, mfaLevel, factorTypes, via, createdAt } = visit.session;
  const used = proof?.level === "none" ? [] : factorTypes;
  const counts = used.length === 0 || used.some((type) => methodCounts(config, visit, "enter-site", type));
  const level = counts ? (proof?.level ?? mfaLevel) : "basic";
  // A step-up with no factor repeats a first step: the mailed code, the password or a sign-on.
  const repeated: keyof typeof AMR = via === "code" ? via : visit.account.passwordHash ? "PASSWORD" : "sso";
  const confirmed = proof?.level === "none" && proof.success ? [repeated] : [];
  const amr = [...(via ? [via] : []), ...confirmed, ...used].flatMap((method) => AMR[method]);
  return {
    level,
    at: proof?.at ?? createdAt.getTime(),
    amr: [...new Set(level === "strong" ? [...amr, "mfa"] : amr)],
    byKey: used.includes("WEBAUTHN"),
    isDated: proof !== null || via === "password" || via === "code",
  };
}

export const meets = ({ level, byKey }: Assurance, need: Need) =>
  need === "key" ? byKey : reaches(level, need);

/** Whether the account holds a factor with which a step-up would meet the need. */
export const canMeet = (visit: Visit, need: Need) =>
  need === "key" ? activeOfType(visit, "WEBAUTHN").length > 0 : reaches(reachableLevel(visit), need);
