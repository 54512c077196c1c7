import { entitlementName } from "#lib/platform/entitlements";
import { OperatorError } from "#lib/platform/operator-error";
import { FIELDS, meaningOf, plainName, type Field } from "./fields.ts";

/** What the operator has said about one column, with `--column NAME=FIELD`. */
export interface Choice {
  name: string;
  /** Undefined if the column is to be ignored. */
  field?: Field;
  /** The entitlement that a "yes" in this column grants. */
  grants?: string;
}

function readChoice(flag: string): Choice {
  const at = flag.lastIndexOf("=");
  const [name, target] = [flag.slice(0, Math.max(at, 0)).trim(), flag.slice(at + 1).trim()];
  if (name && target === "ignore") return { name };

  const grants = entitlementName.safeParse(/^entitlement:(.*)/.exec(target)?.[1]).data;
  const field = grants ? "entitlements" : meaningOf(target)?.field;
  if (name && field) return { name, field, grants };
  const targets = ["ignore", ...Object.keys(FIELDS), "entitlement:NAME"].join(", ");
  throw new OperatorError(`--column takes NAME=FIELD, where FIELD is one of: ${targets}.`);
}

/** By the column's plain name. */
export const readChoices = (flags: string[]) =>
  new Map(flags.map(readChoice).map((choice) => [plainName(choice.name), choice]));
