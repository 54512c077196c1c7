import { z } from "zod";
import type { Locate } from "#lib/model/place";
import { auditedNetwork } from "#lib/platform/ip";
import { KEY_BEHAVIOURS } from "./software-key.ts";

/** The IP addresses are those reserved for documentation. */
export const PLACES = {
  hanoi: { ip: "192.0.2.10", place: { name: "Hanoi, VN", latitude: 21, longitude: 105.8 } },
  haiphong: { ip: "198.51.100.10", place: { name: "Haiphong, VN", latitude: 20.9, longitude: 106.7 } },
  london: { ip: "203.0.113.10", place: { name: "London, GB", latitude: 51.5, longitude: -0.1 } },
  blocked: { ip: "2001:db8::10", place: null },
};

export const USER_AGENTS = {
  Chrome:
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Safari/537.36",
  Firefox: "Mozilla/5.0 (X11; Linux x86_64; rv:150.0) Gecko/20100101 Firefox/150.0",
  Safari:
    "Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/26.0 Mobile/15E148 Safari/604.1",
};

/** Seconds that the authenticator's clock is ahead. */
export const SKEWS = { exact: 0, slow: -30, fast: 120 };

/** Seconds that the sandbox's clock can be put forward. */
export const JUMPS = { code: 30, lockout: 300, session: 600, recovery: 604_800 };

export const namesIn = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table & string)[];

/** What a tester can set on the bench, as a form sends it. */
export const conditionsSchema = z.object({
  place: z.enum(namesIn(PLACES)),
  browser: z.enum(namesIn(USER_AGENTS)),
  skew: z.enum(namesIn(SKEWS)),
  key: z.enum(KEY_BEHAVIOURS),
  deliveryIsDown: z.stringbool(),
  nextRequestFails: z.stringbool(),
});

export type Conditions = z.infer<typeof conditionsSchema>;

export const CALM: Conditions = {
  place: "hanoi",
  browser: "Chrome",
  skew: "exact",
  key: "good",
  deliveryIsDown: false,
  nextRequestFails: false,
};

export const locate: Locate = async (asked) =>
  Object.values(PLACES).find(({ ip }) => auditedNetwork(ip) === auditedNetwork(asked))?.place ?? null;
