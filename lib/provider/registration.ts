import { z } from "zod";
import { LEVELS } from "#lib/model/factor-types";
import { ROLES } from "#lib/model/roles";
import { isLoopbackName } from "#lib/platform/config";
import { entitlementName } from "#lib/platform/entitlements";

export const CLIENT_LIMITS = { nameLength: 60, uris: 10, uriLength: 300 } as const;

/** Null for a URI that could not be matched exactly, or that holds a password. */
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
  entitlement: entitlementName.optional(),
  requiresPkce: z.boolean().optional(),
});

export type Registration = z.infer<typeof schema>;
export type RegistrationField = Exclude<keyof Registration, "isPublic" | "requiresPkce">;

/** What an operator gave for a client, or the first field that will not do. */
export function readRegistration(given: object): Registration | { invalid: RegistrationField } {
  const { data, error } = schema.safeParse(given);
  if (!data) return { invalid: error.issues[0]?.path[0] as RegistrationField };
  // Anyone can read a secret out of an app.
  const inApp = (["redirectUris", "postLogoutUris"] as const).find((field) => data[field].some(isAppUri));
  return inApp && !data.isPublic ? { invalid: inApp } : data;
}

const LOOPBACK_PORT = /^(http:\/\/(?:127\.0\.0\.1|\[::1\]|localhost))(?::\d{1,5})?(?=[/?]|$)/;
const withoutLoopbackPort = (uri: string) => uri.replace(LOOPBACK_PORT, "$1");

type UriList = "redirectUris" | "postLogoutUris";

/** A URI must match exactly. Only an app on loopback may vary the port, which it learns as it runs (RFC 8252). */
export function allowsUri(
  client: Record<UriList, string[]> & { secretHash: string | null },
  list: UriList,
  uri: string,
): boolean {
  if (client.secretHash) return client[list].includes(uri);
  return URL.canParse(uri) && client[list].map(withoutLoopbackPort).includes(withoutLoopbackPort(uri));
}
