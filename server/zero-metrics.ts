import { AUDIT_OUTCOMES } from "#lib/model/event";
import { METHODS } from "#lib/model/factor-types";
import { SEND_RESULTS } from "#lib/model/senders";
import type { Metrics } from "#lib/platform/metrics";
import { settingsSchema } from "#lib/platform/settings";

const CAPS = Object.keys(settingsSchema.shape).filter((name) => /^(CAP_|HASH_QUEUE_)/.test(name));

/** Prometheus sees no rise in a series that begins at 1, so an alert would miss the first event of its kind. */
export function startAtZero(metrics: Metrics): void {
  const { events, fallbacks, deliveries, caps, grants, verificationSeconds } = metrics;
  for (const factor of [...METHODS, "none"]) {
    for (const outcome of AUDIT_OUTCOMES) events.inc({ outcome, factor }, 0);
  }
  for (const factor of METHODS) {
    fallbacks.inc({ factor }, 0);
    verificationSeconds.zero({ factor });
  }
  for (const channel of ["mail", "sms", "push"]) {
    for (const result of SEND_RESULTS) deliveries.inc({ channel, result }, 0);
  }
  for (const result of ["sent", "failed"]) deliveries.inc({ channel: "webhook", result }, 0);
  for (const cap of CAPS) caps.inc({ cap }, 0);
  for (const grant of ["authorization_code", "refresh_token"]) grants.inc({ grant }, 0);
}
