import ipaddr from "ipaddr.js";
import { z } from "zod";
import { canonicalLocale } from "./language-tag.ts";
import { entitlementName } from "./entitlements.ts";

const whole = (fallback: number, min: number, max: number) => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error }).default(fallback);
};
const seconds = (fallback: number) => whole(fallback, 1, 366 * 86_400);
const hourly = (fallback: number) => whole(fallback, 1, 100_000_000);
const flag = z.stringbool({ error: "must be true or false" }).default(false);
const url = (protocol: RegExp, example: string) =>
  z.url({ protocol, error: `must be a URL such as ${example}` });
const list = (item: z.ZodType<string, string>) =>
  z
    .string()
    .transform((text) => text.split(",").flatMap((part) => part.trim() || []))
    .pipe(z.array(item));
const ranges = list(
  z.string().refine((text) => /[.:]/.test(text) && (ipaddr.isValid(text) || ipaddr.isValidCIDR(text)), {
    error: "must be IP addresses or CIDR ranges, comma-separated",
  }),
).default([]);

/** Every environment variable that Presspass reads. docs/running/settings.md explains each. */
export const settingsSchema = z.object({
  PORT: whole(3000, 1, 65_535),
  HOST: z.string().optional(),
  KEEP_ALIVE_SECONDS: whole(620, 1, 7200),
  APP_URL: url(/^https?$/, "https://news.example.com").optional(),
  DATA_DIR: z.string().default(".data"),
  DATABASE_URL: url(/^postgres(ql)?$/, "postgresql://user:password@host/database").optional(),
  DATABASE_POOL_SIZE: whole(10, 2, 500),
  SECRET_KEYS: list(z.string().min(32, { error: "must be keys of 32 characters or more" })).optional(),
  TRUSTED_PROXIES: ranges,
  PAPER_NAME: z.string().max(60, { error: "must be 60 characters or fewer" }).default("The Daily Ledger"),
  SUPPORT_CONTACT: z.string().optional(),
  TIME_ZONE: z
    .string()
    .refine(isTimeZone, { error: "must be a time zone such as Asia/Ho_Chi_Minh" })
    .default("UTC"),
  LOG_LEVEL: z.enum(["debug", "info", "warn", "error", "silent"]).default("info"),
  METRICS_TOKEN: z.string().min(16, { error: "must be 16 characters or more" }).optional(),

  PAPER_URL: url(/^https?$/, "https://www.example.com").optional(),
  THEME_DIR: z.string().optional(),
  LANGUAGES: list(
    z
      .string()
      .refine(canonicalLocale, { error: "must be language tags such as de,en-GB" })
      .transform((tag) => canonicalLocale(tag) ?? tag),
  ).optional(),
  TERMS_URL: url(/^https?$/, "https://www.example.com/terms").optional(),
  PRIVACY_URL: url(/^https?$/, "https://www.example.com/privacy").optional(),
  IMPRINT_URL: url(/^https?$/, "https://www.example.com/imprint").optional(),
  SIGN_UP: z.stringbool({ error: "must be true or false" }).default(true),
  SIGN_IN_BY_CODE: z.stringbool({ error: "must be true or false" }).default(true),

  MFA_MAX_ATTEMPTS: whole(5, 1, 100),
  MFA_LOCKOUT_SECONDS: seconds(300),
  MFA_MAX_LOCKOUT_SECONDS: seconds(3600),
  MFA_FACTOR_ATTEMPTS: whole(10, 1, 10_000),
  MFA_FACTOR_FAILURE_LIMIT: whole(100, 1, 10_000),
  MFA_PARTIAL_SESSION_SECONDS: seconds(600),
  MFA_TOTP_WINDOW_SECONDS: whole(30, 0, 120),
  MFA_TOTP_DRIFT_SECONDS: whole(300, 120, 1200),
  MFA_CODE_SECONDS: whole(600, 1, 3600),
  MFA_RESEND_SECONDS: whole(30, 0, 3600),
  MFA_SENDS_PER_HOUR: whole(10, 1, 100),
  MFA_PUSH_SECONDS: whole(120, 1, 600),
  MFA_PAIRING_SECONDS: seconds(600),
  MFA_SET_UP_SECONDS: seconds(3600),
  MFA_RECOVERY_CODES: whole(10, 1, 20),
  MFA_RECOVERY_WARNING: whole(2, 0, 20),
  MFA_RECOVERY_WAIT_SECONDS: whole(7 * 86_400, 0, 366 * 86_400),
  MFA_RECOVERY_FINISH_SECONDS: seconds(7 * 86_400),
  MFA_STEP_UP_SECONDS: seconds(300),
  MFA_TRUST_SECONDS: seconds(30 * 86_400),
  MFA_PASSKEY_SECONDS: whole(600, 30, 3600),
  MFA_READERS_NEED_FACTOR: flag,
  MFA_STAFF_NEED_KEY: flag,
  MFA_PASS_SECONDS: whole(3600, 60, 86_400),
  SUBSCRIBERS_ADMINS_ONLY: flag,

  SESSION_READER_SECONDS: seconds(30 * 86_400),
  SESSION_STAFF_SECONDS: seconds(86_400),
  SESSION_STAFF_IDLE_SECONDS: seconds(3600),

  THROTTLE_PASSWORD_FAILURES: whole(5, 1, 1000),
  THROTTLE_ADDRESS_FAILURES: whole(100, 1, 1_000_000),
  THROTTLE_FIRST_WAIT_SECONDS: seconds(15),
  THROTTLE_MAX_WAIT_SECONDS: seconds(900),
  THROTTLE_WINDOW_SECONDS: seconds(900),
  THROTTLE_LINKS_PER_RECIPIENT: whole(3, 1, 1000),
  THROTTLE_LINKS_PER_ADDRESS: whole(20, 1, 1_000_000),

  HASH_QUEUE_PER_CORE: whole(64, 1, 10_000),
  CAP_HASHES_PER_ACCOUNT: hourly(100),
  CAP_HASHES_PER_ADDRESS: hourly(5000),
  CAP_CODES_PER_ACCOUNT: hourly(30),
  // The highest value still keeps a stranger's chance of guessing a code under 1 in 1,000 a year.
  CAP_SIGN_IN_CODES_PER_DAY: whole(10, 1, 25),
  CAP_SSO_PER_ADDRESS: hourly(2000),
  CAP_NOTICES_PER_ACCOUNT: hourly(5),
  CAP_MAILS_PER_ADDRESS: hourly(500),
  CAP_TEXTS_PER_NUMBER: hourly(10),
  CAP_TEXTS_PER_ADDRESS: hourly(30),
  CAP_TEXTS_PER_SITE: hourly(1000),
  CAP_EVENTS_PER_ACCOUNT: hourly(100),
  CAP_EVENTS_PER_ADDRESS: hourly(1000),
  CAP_LONG_REQUESTS_PER_ADDRESS: hourly(500),
  CAP_PASSES_PER_AGENT: hourly(10),
  CAP_HELP_PER_ACCOUNT: hourly(5),

  RISK_TRAVEL_KM: whole(500, 1, 20_000),
  RISK_TRAVEL_KMH: whole(1000, 1, 100_000),
  RISK_DENY_LIST: ranges,
  GEO_DATABASE: z.string().optional(),

  AUDIT_FULL_ADDRESS: flag,
  AUDIT_RETENTION_DAYS: whole(400, 1, 36_500),

  SMTP_URL: url(/^smtps?$/, "smtp://user:password@host:587").optional(),
  MAIL_FROM: z.string().optional(),
  TWILIO_ACCOUNT_SID: z.string().optional(),
  TWILIO_AUTH_TOKEN: z.string().optional(),
  TWILIO_FROM: z.string().optional(),
  TWILIO_BASE_URL: url(/^https?$/, "https://api.twilio.com").default("https://api.twilio.com"),
  SMS_DEFAULT_COUNTRY: z
    .string()
    .regex(/^[A-Z]{2}$/, { error: "must be a country code such as VN" })
    .default("US"),
  SMS_COUNTRIES: list(
    z.string().regex(/^[A-Z]{2}$/, { error: "must be country codes such as US,VN" }),
  ).optional(),
  PUSH_SERVICES: list(z.string()).default([
    "fcm.googleapis.com",
    "jmt17.google.com",
    "updates.push.services.mozilla.com",
    "*.notify.windows.com",
    "*.push.apple.com",
  ]),
  DELIVERY_TIMEOUT_SECONDS: whole(5, 1, 60),

  SIGN_UP_LINK_SECONDS: seconds(86_400),
  RESET_LINK_SECONDS: seconds(1800),
  EMAIL_UNDO_SECONDS: seconds(7 * 86_400),
  OIDC_ISSUER: url(/^https?$/, "https://id.example.com").optional(),
  OIDC_CLIENT_ID: z.string().optional(),
  OIDC_CLIENT_SECRET: z.string().optional(),
  OIDC_NAME: z.string().optional(),
  // Each name here has more settings, such as OIDC_GOOGLE_CLIENT_ID, which sso-providers.ts reads.
  OIDC_PROVIDERS: list(
    z
      .string()
      .toLowerCase()
      .regex(/^[a-z][a-z\d]{0,29}$/, { error: "must be names of letters and digits, such as google,apple" }),
  ).default([]),

  PROVIDER_CODE_SECONDS: whole(60, 1, 600),
  PROVIDER_TOKEN_SECONDS: whole(600, 10, 86_400),
  PROVIDER_REFRESH_GRACE_SECONDS: whole(30, 0, 300),
  PROVIDER_TOKENS_KEPT: whole(100, 10, 10_000),

  SUBSCRIBE_URL: url(/^https?$/, "https://www.example.com/subscribe").optional(),
  PAPER_ENTITLEMENT: entitlementName.optional(),
  CAP_REQUESTS_PER_API_KEY: hourly(100_000),
  WEBHOOK_URL: url(/^https?$/, "https://billing.example.com/presspass").optional(),
  WEBHOOK_SECRET: z
    .string()
    .regex(/^whsec_[A-Za-z\d+/]{32,86}={0,2}$/, {
      error: 'must be "whsec_" and 24 to 64 bytes in base64, as from: openssl rand -base64 32',
    })
    .optional(),

  IMPORT_MAX_HASH_MS: whole(1500, 100, 10_000),
  IMPORT_REFUSAL_PERCENT: whole(200, 100, 1000),
  IMPORT_MAX_ROW_LENGTH: whole(250_000, 1000, 10_000_000),
  IMPORT_MAX_NESTING: whole(64, 8, 1000),

  SIMULATOR_ENABLED: flag,
  SIMULATOR_MAX_SANDBOXES: whole(200, 1, 10_000),
  SIMULATOR_SANDBOX_SECONDS: seconds(3600),
});

export type Settings = z.infer<typeof settingsSchema>;

/** The settings that say how much of something an hour may hold. */
export type Cap = Extract<keyof Settings, `CAP_${string}`>;

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}
