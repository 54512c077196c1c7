"use client";

import { useRef } from "react";
import { Submit } from "./fields";
import { useFormState } from "./form";
import { usePoll } from "./use-poll";

interface Props<Answer> {
  url: string;
  isReady(answer: Answer): boolean;
  label: string;
}

/**
 * A submit button that polls `url`, and presses itself once the answer `isReady`. Without JavaScript, the reader
 * presses it.
 */
export function PressWhen<Answer>({ url, isReady, label }: Props<Answer>) {
  const button = useRef<HTMLButtonElement>(null);
  const hasPressed = useRef(false);
  const { fault } = useFormState().state;
  usePoll<Answer>(url, (answer) => {
    // A press whose request failed is repeated, now that the site answers again.
    if (!isReady(answer) || (hasPressed.current && fault !== "network")) return;
    hasPressed.current = true;
    button.current?.click();
  });
  return (
    <Submit ref={button} className="button secondary">
      {label}
    </Submit>
  );
}
