import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readFile } from "#lib/import/read-file";
import { OperatorError } from "#lib/platform/operator-error";
import { settingsSchema } from "#lib/platform/settings";
import { keycloak, ndjson, OLD_HASHES, OLD_SECRET, withFiles } from "../support/exports.ts";

const limits = settingsSchema.parse({});
const read = (content) => withFiles([content], ([file]) => Array.fromAsync(readFile(file, limits, () => {})));
const entries = async (content) => (await read(content)).map(({ entry }) => entry);

const TABLE = [
  ["email", "name", "password_hash", "totp_secret"],
  ["mai@example.com", "Zoe", OLD_HASHES.bcrypt, OLD_SECRET],
  ["lan@example.com", "", "", OLD_SECRET],
];
const csv = (separator = ",", lineBreak = "\n") => TABLE.map((row) => row.join(separator)).join(lineBreak);
const USERS = [
  keycloak.user("mai@example.com", keycloak.password, keycloak.otp()),
  keycloak.user("lan@example.com"),
];

const ENCODINGS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "big-endian UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "a legacy code page": (text) => Buffer.from(text, "latin1"),
  "gzipped UTF-16": (text) => gzipSync(Buffer.from(`\uFEFF${text}`, "utf16le")),
  "Windows line breaks and blank lines": (text) => `\r\n${text.replaceAll("\n", "\r\n\r\n")}`,
};

test.each(Object.keys(ENCODINGS))("every format reads the same with %s", async (name) => {
  for (const text of [csv(), ndjson(...USERS), JSON.stringify({ realm: "báo", users: USERS }, null, 2)]) {
    const clean = await entries(text);
    expect(clean).toMatchObject([
      { email: "mai@example.com", factors: [{ secret: OLD_SECRET }] },
      { email: "lan@example.com" },
    ]);
    expect(await entries(ENCODINGS[name](text))).toEqual(clean);
  }
});

test.each([
  ["semicolons", `sep=;\n${csv(";")}`],
  ["tabs and NULL", csv("\t").replace("\t\t\t", "\t\tNULL\t")],
  ["a Mac's line breaks", csv(",", "\r")],
  ["spaces and quotes", csv(" , ").replace("Zoe", '"Zoe"')],
  ["a title and empty rows", `[Members], all of them\n,,,\n${csv(",", "\n,,,\n")}`],
  ["a header as people type it", csv().replace(/.*/, '" E-Mail ",Name,Password Hash,TOTP-Secret')],
  ["Auth0's apostrophes", csv().replace(/(?<=^|,)(?=[\w$])/gm, "'")],
  ["a secret in groups", csv().replace(OLD_SECRET, OLD_SECRET.toLowerCase().replace(/.{4}/g, "$& "))],
  ["a heading in German", `Leser\n\n${csv(";").replace("email", "Emailadresse")}`],
  ["a second header", csv().replace("\nlan", `\n${TABLE[0].join()}\nlan`)],
])("a CSV reads the same with %s", async (_, text) => {
  expect(await entries(text)).toEqual(await entries(csv()));
});

test("rows are numbered as a spreadsheet or an editor numbers them", async () => {
  const rows = async (text) => (await read(text)).map(({ row }) => row);
  expect(await rows('Members\n\nemail,note\na@example.com,"two\nlines"\n\nb@example.com')).toEqual([4, 6]);
  expect(await rows(`${ndjson(USERS[0])}\n{broken\n${ndjson(USERS[1])}`)).toEqual([1, 3, 4]);
});

test("a last row that was cut off before its secret is not used, but rows that leave cells out are", async () => {
  const problems = async (text) => (await entries(text)).map(({ problem }) => problem);
  const cut = `${csv()}\nbao@example.com,Bao,${OLD_HASHES.bcrypt}`;
  const [fine, refused] = [undefined, expect.stringContaining("ends in the middle")];
  expect(await problems(cut)).toEqual([fine, fine, refused]);
  expect(await problems(`${cut}\n`)).toEqual([fine, fine, fine]);
  expect(await problems(`${cut}\nan@example.com`)).toEqual([fine, fine, fine, fine]);
});

const LONG = "x".repeat(2 * limits.IMPORT_MAX_ROW_LENGTH);
const DEEP = `${"[".repeat(5000)}${"]".repeat(5000)}`;
const FIRST = JSON.stringify(USERS[0]);

test.each([
  ["", "it is empty"],
  ["name,phone\nMai,1", 'column named "email"'],
  ["mai@example.com,Mai\nlan@example.com,Lan", "Add a header"],
  ["Leser,Werber\nmai@example.com,lan@example.com", '"Leser" and "Werber" hold e-mail addresses'],
  ["email,Email Address\n", "columns 1 and 2 of row 1"],
  [
    `email,password_hash\na@example.com,\nb@example.com,"${OLD_HASHES.bcrypt}\n`,
    "row 3 has a quote that is not closed",
  ],
  [`email\na@example.com\n${LONG}`, "row 3 is longer"],
  [`email\na@example.com\n${LONG.replaceAll("x", ",")}`, "row 3 is longer"],
  [`${FIRST}\n{"name":"${LONG}`, "row 2 is longer"],
  [`${FIRST}\n{"name":${DEEP}}`, "row 2 is nested"],
  [`[${FIRST},{"name":"${LONG}"}]`, "row 2 is longer"],
  [`[${FIRST},{"name":[${LONG.replaceAll("xx", "1,")}1]}]`, "row 2 is longer"],
  [`[${FIRST},{"name":${DEEP}}]`, "row 2 is nested"],
  [`[${FIRST},${FIRST.slice(0, -9)}`, "cut short at row 2"],
  ['{"members":[{"email":"a@example.com"}]}', "holds no user"],
  [`// Our readers\n${JSON.stringify(USERS, null, 2)}`, "JSON begins only on line 2"],
  [`Our readers\n\n${ndjson(...USERS)}`, "JSON begins only on line 3"],
  [gzipSync(csv()).subarray(0, -12), "gzip data is cut short"],
  [Buffer.from("PK\x03\x04"), "save it as CSV"],
])("an unreadable file (%#) is refused with its cause, and is not quoted", async (content, cause) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(OperatorError);
  expect(error.message).toContain(cause);
  expect(error.message).not.toMatch(/\$2b|xxx|@/);
});

test("the rest of a realm may be of any size, wherever it stands", async () => {
  const clients = Array.from({ length: 30_000 }, () => ({ name: "a client" }));
  expect(await entries({ clients, users: USERS, roles: clients })).toEqual(await entries(USERS));
});

test("a damaged file is read or refused, and never crashes the reader", async () => {
  const samples = fc.constantFrom(csv(), ndjson(...USERS), JSON.stringify([{ users: USERS }]));
  const damage = fc.oneof(fc.constantFrom('"', "\n", "{", "]", ",", "\0"), fc.json({ maxDepth: 2 }));
  const survives = async (text, at, cut, inserted) => {
    const damaged = text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + cut);
    await read(damaged).catch((error) => expect(error).toBeInstanceOf(OperatorError));
  };
  await fc.assert(fc.asyncProperty(samples, fc.nat(), fc.nat(20), damage, survives), { numRuns: 200 });
});
