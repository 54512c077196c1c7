// The output of `manage.py dumpdata`: one object for each row of each model.
import { speaksOfFactor } from "../columns/fields.ts";
import type { Legend } from "../columns/legend.ts";
import type { Entry, OldFactor } from "../entry.ts";
import {
  authenticatorFromHex,
  BACKUP_CODES,
  COUNTER_BASED,
  emailCodes,
  OTHER_FACTOR,
  OWN_EMAIL_CODES,
  phone,
} from "./factors.ts";
import { fromFields } from "./from-fields.ts";
import { fieldsIn } from "./json-fields.ts";
import { asList, asObject, asText, isObject, type JsonObject } from "./json-values.ts";

export const isDjangoRow = (row: JsonObject) => typeof row.model === "string" && isObject(row.fields);

/** Undefined for a row that says nothing about a person, such as a group's or an article's. */
export function fromDjango(row: JsonObject, legend: Legend): Entry | undefined {
  const [model, fields] = [asText(row.model), asObject(row.fields)];
  if ("password" in fields && ("email" in fields || "last_login" in fields)) {
    return fromFields(fieldsIn({ pk: row.pk, ...fields }, legend));
  }

  const column = legend.column(model);
  const isDevice =
    "user" in fields && (speaksOfFactor(model) || ("confirmed" in fields && model.endsWith("device")));
  const isRead = isDevice && !column.isWaived;
  // A static token belongs to a static device, which has been read.
  const isPartOfDevice = model === "otp_static.statictoken";
  legend.note(column, isRead || isPartOfDevice ? "second factors" : null);
  // A device that is not confirmed was never used to sign in.
  if (!isRead || fields.confirmed === false) return undefined;
  return { userId: asText(asList(fields.user)[0]), joinsBy: "pk", factors: [deviceOf(model, fields)] };
}

function deviceOf(model: string, { key, digits, step, t0, email, number }: JsonObject): OldFactor {
  if (model === "otp_totp.totpdevice" && !t0) {
    return authenticatorFromHex(asText(key), { digits: asText(digits), period: asText(step) });
  }
  if (model === "otp_email.emaildevice") return email ? emailCodes(asText(email)) : OWN_EMAIL_CODES;
  if (model === "otp_hotp.hotpdevice") return COUNTER_BASED;
  if (model === "otp_static.staticdevice") return BACKUP_CODES;
  return number ? phone(asText(number)) : OTHER_FACTOR;
}
