import path from "node:path";
import { refuseSetting } from "./operator-error.ts";
import { settingsSchema, type Settings } from "./settings.ts";
import { readSsoProviders, type SsoProvider } from "./sso-providers.ts";

export interface Config extends Settings {
  /** The origin alone, with no trailing slash. */
  APP_URL: string;
  SUPPORT_CONTACT: string;
  mode: "local" | "production";
  /** APP_URL's host name, which is also the WebAuthn RP ID. */
  hostname: string;
  ssoProviders: SsoProvider[];
}

const GO_TOGETHER = [
  ["WEBHOOK_URL", "WEBHOOK_SECRET"],
  ["TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM"],
  ["OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"],
] as const;

export function isLoopbackName(hostname: string): boolean {
  return ["localhost", "127.0.0.1", "[::1]"].includes(hostname);
}

export function loadConfig(env: Record<string, string | undefined>): Config {
  const given = Object.entries(env).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : []));
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    // The value is left out: it may be a secret.
    refuseSetting(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`).join("; "));
  }
  const settings = parsed.data;
  const url = new URL(settings.APP_URL ?? `http://localhost:${settings.PORT}`);
  if (url.href !== `${url.origin}/`) refuseSetting("APP_URL must be an origin, with no path");

  const config: Config = {
    ...settings,
    APP_URL: url.origin,
    DATA_DIR: path.resolve(settings.DATA_DIR),
    GEO_DATABASE: settings.GEO_DATABASE && path.resolve(settings.GEO_DATABASE),
    THEME_DIR: settings.THEME_DIR && path.resolve(settings.THEME_DIR),
    // Written out in ASCII, so that it can stand in a Location header.
    PAPER_URL: settings.PAPER_URL && new URL(settings.PAPER_URL).href,
    SUPPORT_CONTACT: settings.SUPPORT_CONTACT ?? `help@${url.hostname}`,
    mode: isLoopbackName(url.hostname) ? "local" : "production",
    hostname: url.hostname,
    ssoProviders: [],
  };
  if (config.PAPER_URL === url.href)
    refuseSetting("PAPER_URL must be the paper's own site, which is not APP_URL");
  for (const group of GO_TOGETHER) {
    const missing = group.filter((name) => !config[name]);
    if (missing.length % group.length > 0) refuseSetting(`${missing.join(" and ")} must be set too`);
  }
  for (const name of ["DATABASE_URL", "SMTP_URL"] as const) {
    // In a password, these characters end the URL's host early, so the user name would be taken for the host.
    const isCutShort = /^\w+:\/\/[^@/]*:[^@]*[/?#][^@=]*@/.test(config[name] ?? "");
    if (isCutShort) refuseSetting(`${name} must have / ? and # in its password written as %2F %3F and %23`);
  }
  const isProduction = config.mode === "production";
  if (isProduction) checkProduction(config);
  config.ssoProviders = readSsoProviders(Object.fromEntries(given), config.OIDC_PROVIDERS, isProduction);
  return config;
}

function checkProduction(config: Config): void {
  if (!config.APP_URL.startsWith("https:")) refuseSetting("APP_URL must use https unless it is localhost");
  if (!config.SECRET_KEYS?.length) {
    refuseSetting("SECRET_KEYS is required in production mode (make a key with: openssl rand -base64 32)");
  }
}
