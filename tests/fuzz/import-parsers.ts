// What reads other systems' exports and the password hashes that came from them.
import { importedHash, ownHash } from "#lib/accounts/imported/stored-hash";
import { Legend } from "#lib/import/columns/legend";
import { usablePassword } from "#lib/import/credentials";
import { UnreadableFile } from "#lib/import/entry";
import { readText } from "#lib/import/read-file";
import { settingsSchema } from "#lib/platform/settings";

const settings = settingsSchema.parse({});

/** Returns how many rows the text has. A file may be refused, but only with a reason. */
export async function readExport(text) {
  let rows = 0;
  try {
    for await (const { entry } of readText({ head: text, chunks: [text] }, settings, new Legend())) {
      usablePassword(settings, entry.password);
      rows++;
    }
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
  }
  return rows;
}

const CSV = [
  "email",
  "a@b.cd",
  "x",
  "name",
  "totp_secret",
  "1",
  ",",
  ";",
  "\t",
  "\n",
  '"',
  " ",
  "\u0301",
  "@",
];
const JSON_PIECES = [
  "{",
  "}",
  "[",
  "]",
  ",",
  '"a":',
  '"email":"a@b.cd"',
  '"users":',
  "0",
  '"',
  "\\",
  "\n",
  " ",
];
const CELL = [
  "a",
  "A",
  "1",
  " ",
  ".",
  "@",
  "$",
  "=",
  "-",
  ",",
  "+",
  ":",
  "\u0301",
  "otpauth://totp/?",
  "a:1:{",
  "\n",
];
const HASH = [
  "$argon2id",
  "$2b$04",
  "$pbkdf2",
  "$P$B",
  "$wp",
  "wordpress:",
  "$",
  "m=8",
  ",",
  "i=1",
  "a",
  "=",
];

const COLUMNS =
  `email user_id name created_at entitlements password_hash totp_secret totp_secret_hex mfa_phone
  mfa_email two_factor_providers blocked note`.split(/\s+/);

// A row of two bytes costs as much as a real one, and only the operator can give these files.
const file = (pieces, write) => ({
  pieces,
  bytes: 50_000,
  msPerByte: 0.05,
  read: (text) => readExport(write(text)),
});

export const IMPORT_PARSERS = {
  "a CSV export": file(CSV, (text) => text),
  "a CSV export's rows": file(CSV, (text) => `email,${text}`),
  "a JSON export": file(JSON_PIECES, (text) => `[{${text}`),
  "an NDJSON export": file(JSON_PIECES, (text) => `{"email":"a@b.cd"}\n${text}`),
  "an export's values": file(CELL, (text) =>
    JSON.stringify(Object.fromEntries(COLUMNS.map((name) => [name, text.slice(0, 15_000)]))),
  ),
  "a stored password hash": {
    pieces: HASH,
    bytes: 250_000,
    read: (text) => [ownHash(text), importedHash(`imported:00001:${text}`)],
  },
};
