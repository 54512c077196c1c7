"use client";

import type { Step } from "#lib/mfa/pipeline/current-step";
import { PressWhen } from "@/components/ui/press-when";

const isSettled = (step: Step) =>
  step.step !== "verifying" || !step.offers.some(({ status }) => status === "waiting");

/** Submits its form once the phone has answered or time has run out. */
export function PushWatcher({ statusUrl, label }: { statusUrl: string; label: string }) {
  return <PressWhen url={statusUrl} isReady={isSettled} label={label} />;
}
