"use client";

import { useEffect, useEffectEvent, useRef } from "react";
import { useFormState } from "./form";
import { useUiTexts } from "./ui-texts";
import { hasUnsentText } from "./unsent-text";

/** Asks the writer to confirm before leaving a page with unsaved text. Put it inside the form that holds the text. */
export function WarnBeforeLeaving() {
  const marker = useRef<HTMLInputElement>(null);
  const { state, pending } = useFormState();
  const { leaveUnsaved } = useUiTexts();

  const onLeave = useEffectEvent((event: Event) => {
    const form = marker.current?.form;
    // `values` are those of a form that was refused or interrupted, so they are not saved either.
    if (!form || pending || event.target === form || !(state.values || hasUnsentText(form))) return;
    // Another form, such as Sign out, leaves without unloading the page, so the browser would not ask.
    if (event.type === "submit" && confirm(leaveUnsaved)) return;
    event.preventDefault();
    event.stopPropagation();
  });

  useEffect(() => {
    const listening = new AbortController();
    for (const type of ["beforeunload", "submit"])
      addEventListener(type, (event) => onLeave(event), { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, []);

  return <input ref={marker} type="hidden" />;
}
