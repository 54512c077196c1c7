// An entitlement is a name for something that a reader has paid for, such as "digital".
import { z } from "zod";

export const MAX_ENTITLEMENT_LENGTH = 64;
/** For one account. Every token carries all of them. */
export const MAX_ENTITLEMENTS = 32;

export const ENTITLEMENT_RULE = `1 to ${MAX_ENTITLEMENT_LENGTH} small letters, digits and _ . : -, starting with a letter or digit`;

/** Sites compare these names exactly, so there is one spelling: no capitals and no spaces. */
export const entitlementName = z
  .string()
  .max(MAX_ENTITLEMENT_LENGTH, { error: `must be ${ENTITLEMENT_RULE}`, abort: true })
  .regex(/^[a-z0-9][a-z0-9_.:-]*$/, { error: `must be ${ENTITLEMENT_RULE}` });

/** Sorted and without repeats, so that two lists of the same names are equal. */
export const entitlementList = z
  .array(entitlementName)
  .max(MAX_ENTITLEMENTS, { error: `must be ${MAX_ENTITLEMENTS} names or fewer` })
  .overwrite((names) => [...new Set(names)].sort());

/** The names in a text such as "Digital, print", as a person or a spreadsheet writes a list. */
export const splitEntitlements = (text: string) =>
  text
    .toLowerCase()
    .split(/[\s,;|]+/)
    .filter(Boolean);
