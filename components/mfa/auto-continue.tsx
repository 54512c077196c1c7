"use client";

import { useEffect, useState } from "react";
import { useInBrowser } from "@/components/ui/use-in-browser";
import { fetchJson } from "@/components/ui/use-poll";

const RETRY_MS = 1000;

const loadedFromHistory = () =>
  performance
    .getEntriesByType("navigation")
    .some((entry) => (entry as PerformanceNavigationTiming).type === "back_forward");

/** Shows `text`, then goes to the URL `to`. A reader who came here with the Back button is not sent forward again. */
export function AutoContinue({ to, seconds, text }: { to: string; seconds: number; text?: string }) {
  const inBrowser = useInBrowser();
  const [cameWithPage] = useState(!inBrowser);
  const cameBack = inBrowser && cameWithPage && loadedFromHistory();

  useEffect(() => {
    if (cameBack) return;
    let isStopped = false;
    let timer = setTimeout(async function moveOn() {
      // On a weak signal, going at once would replace this page with the browser's error page.
      const isReachable = await fetchJson("/api/time");
      if (isStopped) return;
      if (isReachable) location.replace(to);
      else timer = setTimeout(moveOn, RETRY_MS);
    }, seconds * 1000);
    // If the reader has pressed Continue and that page loads slowly, our redirect must not interrupt it.
    function stop() {
      isStopped = true;
      clearTimeout(timer);
    }
    addEventListener("beforeunload", stop);
    return () => {
      stop();
      removeEventListener("beforeunload", stop);
    };
  }, [to, seconds, cameBack]);

  if (cameBack) return null;
  return (
    <>
      {text}
      <noscript>
        <meta httpEquiv="refresh" content={`${seconds};url=${to}`} />
      </noscript>
    </>
  );
}
