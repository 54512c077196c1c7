import { unstable_isUnrecognizedActionError, unstable_rethrow } from "next/navigation";
import { useEffect, useRef, useState, useTransition } from "react";
import { FORM_FIELD, type FormAction, type FormState } from "#lib/web/form-state";

export interface FormResult extends FormState {
  /** "network": the request got no answer. "outdated": the page was loaded before the last deploy. */
  fault?: "network" | "outdated";
  /** Counts the answers, so that a screen reader announces a message again even if its text is the same. */
  round?: number;
}

let awaitingAnswers = 0;

/** Whether a form on this page is being sent, or offers "Try again". A redraw could remove that button. */
export const isAnswerOutstanding = () => awaitingAnswers > 0;

/** Calls an action from the browser. Unlike a plain form action, a failure keeps the page and its input. */
export function useSubmission(action: FormAction) {
  const [submission, setSubmission] = useState<FormResult | null>(null);
  const [pending, startTransition] = useTransition();
  const busy = useRef(false);
  // The first submit uses the server's key, because the form may already have been sent before scripts loaded.
  const nextKey = useRef<string>(null);

  const isOutstanding = pending || submission?.fault === "network";
  useEffect(() => {
    if (!isOutstanding) return;
    awaitingAnswers++;
    return () => void awaitingAnswers--;
  }, [isOutstanding]);

  function submit(form: FormData): void {
    // Ignores a second submit, as when a password manager submits and the reader also presses Enter.
    if (busy.current) return;
    busy.current = true;
    const key = nextKey.current ?? String(form.get(FORM_FIELD.key));
    nextKey.current = crypto.getRandomValues(new Uint32Array(8)).join("-");
    startTransition(async () => {
      const next = await callAction(action, form, key).finally(() => (busy.current = false));
      // No answer arrived, so the next press reuses the key and counts as a repeat.
      if (next.fault) nextKey.current = key;
      setSubmission((last) => ({ ...next, round: (last?.round ?? 0) + 1 }));
    });
  }

  return { submission, pending, submit };
}

/** Without a key, the action runs anew each time that it is called. */
export async function callAction(action: FormAction, form: FormData, key = ""): Promise<FormResult> {
  form.set(FORM_FIELD.key, key);
  try {
    return await action({}, form);
  } catch (error) {
    unstable_rethrow(error);
    return { tone: "error", fault: unstable_isUnrecognizedActionError(error) ? "outdated" : "network" };
  }
}
