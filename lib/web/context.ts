import { chooseLocale, LOCALE_COOKIE } from "#lib/i18n/locales";
import type { Context, CookieJar } from "#lib/model/context";
import { VERIFICATION_PARAM } from "#lib/model/paths";
import { cookieName, HEADER, runtime } from "./handover.ts";

const MAX_USER_AGENT_LENGTH = 256;
const VERIFYING_PATHS = /^\/(verify-mfa|api\/mfa\/(verify|status))\b/;

/** Reads and writes cookies by their full names, prefix included. */
interface CookieStore {
  get(name: string): string | undefined;
  set(cookie: {
    name: string;
    value: string;
    maxAge: number;
    httpOnly: true;
    sameSite: "lax";
    path: string;
    secure: boolean;
  }): void;
}

/** The context for the request with these headers. */
export function contextFor(
  headers: Pick<Headers, "get">,
  store: CookieStore,
  services = runtime().services,
): Context {
  const { APP_URL } = services.config;
  const options = {
    httpOnly: true,
    sameSite: "lax",
    path: "/",
    secure: APP_URL.startsWith("https:"),
  } as const;
  const jar: CookieJar = {
    get: (name) => store.get(cookieName(APP_URL, name)) || undefined,
    set: (name, value, maxAge) => store.set({ name: cookieName(APP_URL, name), value, maxAge, ...options }),
    delete: (name) => jar.set(name, "", 0),
  };
  return {
    ...services,
    log: services.log.child({ requestId: headers.get(HEADER.requestId) }),
    cookies: jar,
    visitor: {
      ip: headers.get(HEADER.ip) || null,
      userAgent: (headers.get("user-agent") ?? "").slice(0, MAX_USER_AGENT_LENGTH),
      locale: chooseLocale(jar.get(LOCALE_COOKIE), headers.get("accept-language")),
      isVerifying: VERIFYING_PATHS.test(headers.get(HEADER.path) ?? ""),
      verificationId:
        new URLSearchParams(headers.get(HEADER.path)?.split("?")[1]).get(VERIFICATION_PARAM) || undefined,
    },
  };
}
