import type { Legend } from "../columns/legend.ts";
import type { Entry, OldFactor, OldPassword } from "../entry.ts";
import { authenticatorFromText, BACKUP_CODES, emailCodes, OTHER_FACTOR, phone } from "./factors.ts";
import { fromFields } from "./from-fields.ts";
import { fieldsIn, unwrapped } from "./json-fields.ts";
import { asList, asObject, asText, type JsonObject } from "./json-values.ts";

const USER_KEYS = { mfa_factors: "second factors", custom_password_hash: "password_hash" };
const PASSWORD_KEYS = { _id: "user_id", _ID: "user_id", alt_id: "user_id" };
const SECRET_KEYS = {
  type: "the kind of second factor",
  otp_secret: "totp_secret",
  phone_number: "mfa_phone",
  recovery_code: "backup codes, which are not brought",
};

/** A row of any of Auth0's files. Any other flat JSON user is read in the same way. */
export function fromAuth0(user: JsonObject, legend: Legend): Entry {
  if (isMfaSecret(user)) return fromMfaSecret(user, legend);
  const databaseId = asText(unwrapped(user._id ?? user._ID));
  if (databaseId && !user.user_id && ("passwordHash" in user || "connection" in user)) {
    const entry = fromFields(fieldsIn(user, legend, PASSWORD_KEYS));
    return { ...entry, userId: `auth0|${asText(user.alt_id) || databaseId}`, joinsBy: "user_id" };
  }

  const entry = fromFields(fieldsIn(user, legend, USER_KEYS));
  const listed = asList(user.mfa_factors).map((factor) => factorOf(asObject(factor)));
  const custom = user.custom_password_hash ? customHash(asObject(user.custom_password_hash)) : undefined;
  return {
    ...entry,
    password: entry.password ?? custom,
    factors: listed.length > 0 ? listed : entry.factors,
  };
}

/** A row of the file of MFA secrets. It has an e-mail address only if that is where codes are sent. */
const isMfaSecret = (row: JsonObject) =>
  "user_id" in row &&
  "type" in row &&
  (!("email" in row) || "otp_secret" in row || (row.type === "email" && "tenant" in row));

function fromMfaSecret(row: JsonObject, legend: Legend): Entry {
  const { userId = "", email } = fromFields(fieldsIn(row, legend, SECRET_KEYS));
  return {
    userId: userId.includes("|") ? userId : `auth0|${userId}`,
    joinsBy: "user_id",
    factors: [secretOf(row, email)],
  };
}

function secretOf({ type, otp_secret, phone_number }: JsonObject, email?: string): OldFactor {
  if (otp_secret || type === "otp") return authenticatorFromText(asText(otp_secret));
  if (phone_number) return phone(asText(phone_number));
  if (type === "email" && email) return emailCodes(email);
  return type === "recovery-code" ? BACKUP_CODES : OTHER_FACTOR;
}

/** The schemes that we check all carry their own salt, and take the password in UTF-8. */
function customHash({ hash, salt, password }: JsonObject): OldPassword {
  const isPlainUse = !salt && (asObject(password).encoding ?? "utf8") === "utf8";
  return { hash: isPlainUse ? asText(asObject(hash).value) : "" };
}

function factorOf(factor: JsonObject): OldFactor {
  if (factor.totp) return authenticatorFromText(asText(asObject(factor.totp).secret));
  if (factor.phone) return phone(asText(asObject(factor.phone).value));
  return factor.email ? emailCodes(asText(asObject(factor.email).value)) : OTHER_FACTOR;
}
