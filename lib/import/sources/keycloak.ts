import type { Legend } from "../columns/legend.ts";
import { NO_EMAIL, type Entry, type OldFactor, type OldPassword } from "../entry.ts";
import { authenticator, COUNTER_BASED, OTHER_FACTOR, readBase32, SECURITY_KEY } from "./factors.ts";
import { fromFields } from "./from-fields.ts";
import { fieldsIn } from "./json-fields.ts";
import { asList, asObject, asText, parseObject, type JsonObject } from "./json-values.ts";

const NOT_FACTORS = ["password", "password-history", "kerberos"];

const OWN_KEYS = {
  credentials: "the password and second factors",
  requiredActions: "a due change of password",
};

export function fromKeycloak(user: JsonObject, legend: Legend): Entry {
  const entry = fromFields(fieldsIn(user, legend, OWN_KEYS));
  const credentials = asList(user.credentials).map(unpack);
  const password = credentials.find(({ type }) => type === "password");
  const mustChange = password?.temporary === true || asList(user.requiredActions).includes("UPDATE_PASSWORD");
  const held = password ? passwordOf(password) : entry.password;
  const factors = credentials.filter(({ type }) => !NOT_FACTORS.includes(asText(type))).map(factorOf);
  return {
    ...entry,
    // One file of a large export may hold only service accounts. That does not make the file unreadable.
    problem: entry.email ? entry.problem : NO_EMAIL,
    password: mustChange ? { missing: "Its password was due to be changed" } : held,
    factors: factors.length > 0 ? factors : entry.factors,
  };
}

/** Most of a credential is JSON inside two strings. Before version 8 it stood in the credential itself. */
function unpack(credential: unknown): JsonObject {
  const { secretData, credentialData, hashedSaltedValue, ...outer } = asObject(credential);
  const secret = parseObject(secretData);
  return { ...outer, ...secret, ...parseObject(credentialData), stored: secret?.value ?? hashedSaltedValue };
}

/** As a PHC string. A realm that was written by hand holds the password itself. */
function passwordOf(credential: JsonObject): OldPassword {
  const { stored, value, salt, hashIterations, additionalParameters } = credential;
  const algorithm = asText(credential.algorithm);
  if (!stored && !algorithm && asText(value)) return { plain: asText(value) };

  const rounds = asText(hashIterations);
  const saltAndKey = `${asText(salt)}$${asText(stored)}`.replaceAll("=", "");
  if (algorithm.startsWith("pbkdf2")) return { hash: `$${algorithm}$i=${rounds}$${saltAndKey}` };
  // A plug-in's scheme, such as bcrypt, keeps its whole hash in the value.
  if (algorithm !== "argon2") return { hash: asText(stored) };

  const parameter = (name: string) => asText(asList(asObject(additionalParameters)[name])[0]);
  const version = parameter("version") === "1.0" ? 16 : 19;
  const cost = `m=${parameter("memory")},t=${rounds},p=${parameter("parallelism")}`;
  return { hash: `$argon2${parameter("type")}$v=${version}$${cost}$${saltAndKey}` };
}

function factorOf(credential: JsonObject): OldFactor {
  const { type, subType = type, stored, secretEncoding, algorithm, digits, period } = credential;
  if (asText(type).startsWith("webauthn")) return SECURITY_KEY;
  if (subType === "hotp") return COUNTER_BASED;
  if (subType !== "totp" && subType !== "otp") return OTHER_FACTOR;

  const secret = asText(stored);
  const key = secretEncoding === "BASE32" ? readBase32(secret) : Buffer.from(secret);
  const style = { algorithm: asText(algorithm), digits: asText(digits), period: asText(period) };
  return authenticator(key, style);
}
