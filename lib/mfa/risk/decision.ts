import type { RiskDecision, RiskReason } from "#lib/model/risk";
import type { Settings } from "#lib/platform/settings";

export interface Signals {
  newDevice: boolean;
  browserChanged: boolean;
  ipDenied: boolean;
  /** Since the last completed sign-in. Null if either place is unknown. */
  travel: { km: number; hours: number } | null;
}

export function decideRisk(
  { newDevice, browserChanged, ipDenied, travel }: Signals,
  policy: Pick<Settings, "RISK_TRAVEL_KM" | "RISK_TRAVEL_KMH">,
): RiskDecision {
  const impossibleTravel =
    travel !== null && travel.km > policy.RISK_TRAVEL_KM && travel.km > policy.RISK_TRAVEL_KMH * travel.hours;

  const reasons: RiskReason[] = [];
  if (newDevice) reasons.push("new-device");
  if (impossibleTravel) reasons.push("impossible-travel");
  if (browserChanged) reasons.push("browser-changed");
  if (ipDenied) reasons.push("denied-address");

  if (ipDenied || (impossibleTravel && browserChanged)) return { action: "deny", reasons };
  return { action: impossibleTravel || browserChanged ? "second-factor" : "allow", reasons };
}
