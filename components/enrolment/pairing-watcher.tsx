"use client";

import { PressWhen } from "@/components/ui/press-when";

const isOver = ({ state }: { state: string }) => state !== "open";

/** Submits its form once the phone has paired or time has run out. */
export function PairingWatcher({ label }: { label: string }) {
  return <PressWhen url="/api/security/pairing" isReady={isOver} label={label} />;
}
