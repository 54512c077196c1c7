// Everything of ours that reads a stranger's text, with the pieces that its syntax is made of.
import { Readable } from "node:stream";
import { maskEmail, normaliseEmail } from "#lib/accounts/email-address";
import { passwordProblem } from "#lib/accounts/password-rules";
import { readName } from "#lib/enrolment/limits";
import { readPhoneNumber } from "#lib/enrolment/phone-number";
import { chooseLocale } from "#lib/i18n/locales";
import { translator } from "#lib/i18n/translator";
import { normaliseTyped } from "#lib/mfa/factors/normalise";
import { browserOf } from "#lib/model/browser";
import { memoryJar } from "#lib/model/context";
import { safePath } from "#lib/model/paths";
import { draftSchema } from "#lib/paper/edit";
import { loadConfig } from "#lib/platform/config";
import { canonicalIp } from "#lib/platform/ip";
import { createKeys, createVault } from "#lib/platform/keys";
import { readSessionCookie, trustTokens } from "#lib/session/cookies";
import { MAX_FORM_BYTES } from "#lib/web/handover";
import { acceptedEncoding } from "../../server/static-files.ts";
import { checkFormBody } from "../../server/form-body.ts";
import { localeOf } from "../../server/refuse.ts";
import { settleTarget } from "../../server/request-line.ts";
import { IMPORT_PARSERS } from "./import-parsers.ts";

/** Node refuses longer headers. */
const HEADER_BYTES = 16 * 1024;
const FIELD_BYTES = MAX_FORM_BYTES - 1000;

const SECRET = "a key for tests of more than 32 characters";
const config = loadConfig({ SECRET_KEYS: SECRET });
const keys = createKeys(createVault([SECRET]), SECRET);
const withCookie = (name, value) => ({ keys, cookies: memoryJar(new Map([[name, value]])) });

export const formField = (name, value = "") =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

export function checkForm(text, headers = {}) {
  const request = new Readable({ read() {} });
  request.push(Buffer.from(text));
  const all = { "content-type": "multipart/form-data; boundary=b", ...headers };
  return checkFormBody(Object.assign(request, { headers: all, complete: true }));
}

const ACTION = formField("$ACTION_1:0", '{"id":"ab","bound":"$@1"}');
const LARGE_ARGUMENT = formField("$ACTION_1:1", JSON.stringify([Array(400).fill("x".repeat(50))]));
const FORM = [
  formField("$ACTION_REF_1"),
  formField("email"),
  ACTION,
  LARGE_ARGUMENT,
  "--b",
  "\r\n",
  "-",
  "a: b",
];
const JSON_TEXT = ["[", "]", "{", "}", ",", '"a":', '"$K1"', '"$$"', "0", "[]", " ", '"', "\\"];
const TYPED = [
  "a",
  "1",
  " ",
  ".",
  "@",
  "<",
  ">",
  '"',
  "-",
  "\u0301",
  "\u0316",
  "\uFF9E",
  "\u200B",
  "ﷺ",
  "xn--",
];
const PATH = [
  "/",
  "a",
  "..",
  ".",
  "%2e",
  "%",
  "%25",
  "\\",
  "?",
  "&",
  "=",
  "#",
  "http://",
  "_next/static/",
  "_rsc",
];
const HEADER = [
  "a",
  "en",
  "-",
  ",",
  ";",
  "q=0.1",
  "=",
  " ",
  '"',
  "*",
  "/",
  "(",
  "[",
  ":",
  ".",
  "1",
  "br",
  "~",
];

const typed = (read) => ({ pieces: TYPED, bytes: FIELD_BYTES, read });
const header = (read, pieces = []) => ({ pieces: [...HEADER, ...pieces], bytes: HEADER_BYTES, read });

export const PARSERS = {
  "a form sent without JavaScript": {
    pieces: FORM,
    bytes: 200_000,
    read: (text) => checkForm(`${text}${ACTION}${LARGE_ARGUMENT}--b--\r\n`),
  },
  "an action's arguments": {
    pieces: JSON_TEXT,
    bytes: FIELD_BYTES,
    read: (text) => checkForm(`[[${text}0]]`, { "next-action": "any", "content-type": "text/plain" }),
  },
  "a request's path": {
    pieces: PATH,
    bytes: HEADER_BYTES,
    read: (text) => settleTarget({ url: `/${text}`, method: "POST", headers: {} }),
  },
  "a destination": { pieces: PATH, bytes: HEADER_BYTES, read: (text) => safePath(`/${text}`) },
  "the session cookie": header((text) => readSessionCookie(withCookie("session", text)), ["Fe26.2*1*"]),
  "the trust cookie": header((text) => trustTokens(withCookie("trust", text))),
  "the language cookie": header((cookie) => localeOf(config, { headers: { cookie } }), ["presspass_locale="]),
  "Accept-Language": header((text) => chooseLocale(undefined, text)),
  "Accept-Encoding": header((text) => acceptedEncoding({ headers: { "accept-encoding": text } })),
  "X-Forwarded-For": header(canonicalIp, ["]"]),
  "User-Agent": { ...header(browserOf, ["Mozilla/5.0 ", "Android ", "Version/"]), bytes: 256 },
  "an e-mail address": typed((text) => maskEmail(normaliseEmail(text))),
  "a new password": typed((text) => passwordProblem(translator("en"), config, text, "mai@example.com")),
  "a code": typed(normaliseTyped),
  "a phone number": typed((text) => readPhoneNumber(config, text)),
  "a factor's name": typed(readName),
  "an article": typed((text) => draftSchema.safeParse({ body: text })),
  ...IMPORT_PARSERS,
};
