import { Counter, Histogram, Registry } from "@prometheus-io/client";

export type Metrics = ReturnType<typeof createMetrics>;

export function createMetrics() {
  const registry = new Registry();
  const registers = [registry];
  return {
    registry,
    events: new Counter({
      name: "presspass_events_total",
      help: "Audit events, by outcome and factor.",
      labelNames: ["outcome", "factor"],
      registers,
    }),
    unknownEmails: new Counter({
      name: "presspass_unknown_address_sign_ins_total",
      help: "Passwords tried for an e-mail address that has no account.",
      registers,
    }),
    fallbacks: new Counter({
      name: "presspass_fallbacks_total",
      help: "Verifications passed with a factor other than the first offered.",
      labelNames: ["factor"],
      registers,
    }),
    deliveries: new Counter({
      name: "presspass_deliveries_total",
      help: "Messages handed to a mail, SMS or push service, by result.",
      labelNames: ["channel", "result"],
      registers,
    }),
    caps: new Counter({
      name: "presspass_caps_hit_total",
      help: "Work refused or left out at a cap, by the cap's setting.",
      labelNames: ["cap"],
      registers,
    }),
    turnedAway: new Counter({
      name: "presspass_turned_away_total",
      help: "Requests refused because the instance was too far behind.",
      registers,
    }),
    grants: new Counter({
      name: "presspass_grants_total",
      help: "Codes and refresh tokens that other sites have exchanged for tokens.",
      labelNames: ["grant"],
      registers,
    }),
    verificationSeconds: new Histogram({
      name: "presspass_verification_seconds",
      help: "Time taken to judge an answer and commit the result.",
      labelNames: ["factor"],
      buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5],
      registers,
    }),
  };
}
