import type { Place } from "./place.ts";

export const RISK_REASONS = ["new-device", "impossible-travel", "browser-changed", "denied-address"] as const;

export type RiskReason = (typeof RISK_REASONS)[number];

export interface RiskDecision {
  action: "allow" | "second-factor" | "deny";
  reasons: RiskReason[];
  /** The two places, when the travel between them is impossible. */
  trip?: { lastPlace: string; place: string };
}

/** Where and on what a request was made. */
export interface Surroundings {
  browser: string;
  place: Place | null;
  /** The device cookie, hashed for this account. */
  device: string;
}
