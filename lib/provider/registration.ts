import { z } from "zod";
import { LEVELS } from "#lib/model/factor-types";
import { ROLES } from "#lib/model/roles";
import { isLoopbackName } from "#lib/platform/config";

export const CLIENT_LIMITS = { nameLength: 60, uris: 10, uriLength: 300 } as const;

/** Null for an address that could not be matched exactly, or that holds a password. */
function parseUri(text: string): URL | null {
  const isPlain = text.length <= CLIENT_LIMITS.uriLength && /^[!-~]+$/.test(text) && !/[#*\\]/.test(text);
  const url = isPlain ? URL.parse(text) : null;
  return url && !url.username && !url.password ? url : null;
}

/** A phone app's own scheme is a domain name in reverse (RFC 8252), which no scheme of a browser's is. */
export const isAppUri = (text: string) => /^[a-z][a-z\d+-]*(\.[a-z\d+-]+)+:\//.test(text);

function isWebUri(text: string, allowsHttp: (url: URL) => boolean): boolean {
  const url = /^https?:\/\//.test(text) ? parseUri(text) : null;
  if (!url || !/^[\w.:[\]-]+$/.test(url.host)) return false;
  return url.protocol === "https:" || allowsHttp(url);
}

const isReturnUri = (text: string) =>
  isAppUri(text) ? parseUri(text) !== null : isWebUri(text, ({ hostname }) => isLoopbackName(hostname));

const returnUris = z.array(z.string().refine(isReturnUri)).max(CLIENT_LIMITS.uris);

const schema = z.object({
  name: z
    .string()
    .trim()
    .min(1)
    .max(CLIENT_LIMITS.nameLength)
    .regex(/^[^\p{Cc}\p{Cf}\p{Cs}]*$/u),
  isPublic: z.boolean().default(false),
  redirectUris: returnUris.min(1),
  postLogoutUris: returnUris.default([]),
  // It is called from server to server, often inside the paper's own network.
  backchannelLogoutUri: z
    .string()
    .refine((text) => isWebUri(text, () => true))
    .optional(),
  leastRole: z.enum(ROLES).default("reader"),
  leastLevel: z.enum(LEVELS).default("none"),
});

export type Registration = z.infer<typeof schema>;
export type RegistrationField = Exclude<keyof Registration, "isPublic">;

/** What an operator gave for a new client, or the first field that will not do. */
export function readRegistration(given: object): Registration | { invalid: RegistrationField } {
  const { data, error } = schema.safeParse(given);
  if (!data) return { invalid: error.issues[0]?.path[0] as RegistrationField };
  // Anyone can read a secret out of an app.
  const inApp = (["redirectUris", "postLogoutUris"] as const).find((field) => data[field].some(isAppUri));
  return inApp && !data.isPublic ? { invalid: inApp } : data;
}
