import { useEffect, useEffectEvent } from "react";

const POLL_MS = 1000;
/** On a weak signal a request may hang rather than fail. */
const GIVE_UP_MS = 10_000;

/**
 * Asks `url` every `everyMs`, and at once when the reader returns to the tab. With `everyMs` null it asks only
 * on a return. A request that fails is tried again.
 */
export function usePoll<Answer>(
  url: string,
  onAnswer: (answer: Answer) => void,
  everyMs: number | null = POLL_MS,
): void {
  const handle = useEffectEvent(onAnswer);
  useEffect(() => {
    let isMounted = true;
    let isAsking = false;
    let hasFailed = false;
    async function poll() {
      if (isAsking) return;
      isAsking = true;
      const answer = await fetchJson(url);
      isAsking = false;
      hasFailed = !answer;
      if (isMounted && answer) handle(answer as Answer);
    }
    const onReturn = () => void (document.hidden || poll());
    const timer = setInterval(() => void ((everyMs !== null || hasFailed) && poll()), everyMs ?? POLL_MS);
    document.addEventListener("visibilitychange", onReturn);
    return () => {
      isMounted = false;
      clearInterval(timer);
      document.removeEventListener("visibilitychange", onReturn);
    };
  }, [url, everyMs]);
}

/** Null if the request fails in any way. */
export async function fetchJson(url: string): Promise<unknown> {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), GIVE_UP_MS);
  try {
    const response = await fetch(url, { signal: giveUp.signal });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}
