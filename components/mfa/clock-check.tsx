"use client";

import { useEffect, useState } from "react";
import { Notice } from "@/components/ui/notice";
import { fetchJson } from "@/components/ui/use-poll";

interface Props {
  timeUrl: string;
  texts: Record<"checking" | "right" | "ahead" | "behind" | "failed", string>;
}

const CLOSE_ENOUGH_SECONDS = 5;

export function ClockCheck({ timeUrl, texts }: Props) {
  const [offset, setOffset] = useState<number | "checking" | "failed">("checking");
  useEffect(() => {
    void measureOffset(timeUrl).then(setOffset);
  }, [timeUrl]);

  if (typeof offset === "string") return <Notice>{texts[offset]}</Notice>;
  const verdict = Math.abs(offset) <= CLOSE_ENOUGH_SECONDS ? "right" : offset > 0 ? "ahead" : "behind";
  return <Notice>{texts[verdict].replace("{seconds}", String(Math.abs(offset)))}</Notice>;
}

/** How many seconds this device's clock is ahead. We assume that the server read its clock halfway through the request. */
async function measureOffset(timeUrl: string): Promise<number | "failed"> {
  const sent = Date.now();
  const answer = (await fetchJson(timeUrl)) as { now: number } | null;
  const halfway = (sent + Date.now()) / 2;
  return answer ? Math.round((halfway - answer.now) / 1000) : "failed";
}
