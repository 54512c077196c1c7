import { memoryJar } from "#lib/model/context";
import { readSessionCookie } from "#lib/session/cookies";
import { PHONE } from "../../tests/support/accounts.ts";

async function dumpDatabase(db) {
  const tables = await db.$queryRaw`
    SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
    WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`;
  const dump = {};
  for (const { name } of tables) {
    const rows = await db.$queryRawUnsafe(`SELECT to_jsonb(t)::text AS row FROM ${name} t`);
    dump[name] = rows.map(({ row }) => row).join("\n");
  }
  return dump;
}

/** The cookies that open something, and the tokens inside them. */
async function issuedTokens(site) {
  const tokens = [];
  for (const [name, encoded] of site.issuedCookies()) {
    const value = decodeURIComponent(encoded);
    if (["device", "trust", "reset", "code", "sso"].includes(name)) tokens.push(...value.split("."));
    if (name !== "session") continue;
    const opened = await readSessionCookie({
      ...site.services,
      cookies: memoryJar(new Map([[name, value]])),
    });
    tokens.push(value, opened.token);
  }
  return tokens;
}

/**
 * Six digits that stand alone, perhaps split in two. Those that would equal some code by chance are left out:
 * parts of ids, fractions of seconds, columns in stack traces, and JSON numbers not named like a code.
 */
function sixDigitsIn(text) {
  const plain = text
    .replace(/"(?!\w*(?:code|answer|otp))\w+\\*": ?-?[\d.]+/gi, "")
    .replace(/\\+[nrt]|%[\dA-F]{2}/g, " ");
  const found = plain.match(/(?<!\w|\d[.:])\d{3}[ -]?\d{3}(?!\w)/g) ?? [];
  return new Set(found.map((digits) => digits.replace(/\D/, "")));
}

/** Every secret of the whole run that stands in the clear in the log or in any table. */
export async function findLeaks(site) {
  const sent = [...site.mail.messages, ...site.sms.messages].map(({ text }) => text).join("\n");
  const secrets = [
    ...site.secrets,
    ...site.accounts.flatMap(({ password, totpSecret = [], recoveryCodes = [] }) =>
      [password, totpSecret, recoveryCodes, recoveryCodes.map((code) => code.replaceAll("-", ""))].flat(),
    ),
    PHONE.slice(1),
    ...(sent.match(/(?<=token=)[\w.-]+/g) ?? []),
    // In quotes, as a log or a table would hold a sign-in code. Bare, it could be part of a timestamp.
    ...(sent.match(/^\d{8}$/gm) ?? []).map((code) => `"${code}"`),
    ...site.sms.messages.map(({ to }) => to.slice(1)),
    ...(await issuedTokens(site)),
  ];
  const codes = new Set([...(sent.match(/^\d{6}\b/gm) ?? []), ...site.authenticatorCodes]);
  const addresses = [...site.accounts.map(({ email }) => email), ...site.mail.messages.map(({ to }) => to)];

  const places = { log: site.log(), ...(await dumpDatabase(site.services.db)) };
  return Object.entries(places).flatMap(([place, text]) =>
    [...new Set([...secrets, ...(place.endsWith(".accounts") ? [] : addresses)])]
      .filter((secret) => text.includes(secret))
      .concat([...sixDigitsIn(text).intersection(codes)])
      .map((secret) => `${secret} in ${place}`),
  );
}
