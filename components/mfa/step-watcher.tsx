"use client";

import type { Step, VerifyingStep } from "#lib/mfa/pipeline/current-step";
import { redraw } from "@/components/ui/redraw";
import { usePoll } from "@/components/ui/use-poll";

const POLL_MS = 3000;

/**
 * The parts of a step that decide what its screen shows. Countdowns and open prompts are left out, because they
 * update themselves.
 */
function outline(step: Step): string {
  if (step.step !== "verifying") return step.step;
  const offers = step.offers.map(({ factorType, sent, expiresInSeconds }) => [
    factorType,
    sent && Boolean(expiresInSeconds),
  ]);
  return JSON.stringify([step.lockedSeconds > 0, offers]);
}

interface Props {
  statusUrl: string;
  step: VerifyingStep;
  /** If true, the status is polled. Otherwise it is fetched only when the reader returns to the tab. */
  waits: boolean;
}

/** Redraws the screen once it is out of date: an admin has unlocked, another tab has finished, time is up. */
export function StepWatcher({ statusUrl, step, waits }: Props) {
  function compare(current: Step) {
    if (outline(current) !== outline(step)) void redraw();
  }
  usePoll(statusUrl, compare, waits ? POLL_MS : null);
  return null;
}
