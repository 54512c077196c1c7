import type { Fields } from "../columns/fields.ts";
import { isNo } from "../columns/values.ts";
import type { OldFactor } from "../entry.ts";
import {
  authenticatorFromHex,
  authenticatorFromText,
  emailCodes,
  OTHER_FACTOR,
  phone,
  UNKNOWN_FACTOR,
} from "./factors.ts";
import { enabledInWordPress } from "./wordpress.ts";

const saysYes = (values: string[] = []) => values.some((value) => !isNo(value));
const saysNo = (values: string[] = []) => values.length > 0 && values.every(isNo);

/**
 * The second factors that a row's columns hold. Many systems keep a secret after its owner has switched it off.
 * Asking for its codes would lock the owner out, so it is left behind.
 */
export function factorsIn(fields: Fields, warn: (warning: string) => void): OldFactor[] {
  const { totp_secret = [], totp_secret_hex = [], mfa_phone = [], mfa_email = [] } = fields;
  const style = {
    algorithm: fields.totp_algorithm?.[0],
    digits: fields.totp_digits?.[0],
    period: fields.totp_period?.[0],
  };
  const apps = [
    ...totp_secret.map((secret) => authenticatorFromText(secret, style)),
    ...totp_secret_hex.map((secret) => authenticatorFromHex(secret, style)),
  ];
  const others = [...mfa_phone.map(phone), ...mfa_email.map(emailCodes)];

  const providers = fields.two_factor_providers;
  const appsInUse = saysNo(fields.totp_enabled) ? [] : apps;
  const listed = [...(providers ? enabledInWordPress(providers[0], appsInUse) : appsInUse), ...others];
  const factors = saysNo(fields.mfa_enabled) ? [] : listed;
  if ([...apps, ...others].some((stored) => !factors.includes(stored))) {
    warn("It had switched a second factor off, so it arrives without that factor.");
  }

  if (saysYes(fields.has_other_factor)) factors.push(OTHER_FACTOR);
  const hasSome = [fields.has_mfa, fields.mfa_enabled, fields.totp_enabled].some(saysYes);
  return factors.length === 0 && hasSome ? [UNKNOWN_FACTOR] : factors;
}
