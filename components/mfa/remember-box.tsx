"use client";

import { useEffect, useRef, useSyncExternalStore } from "react";
import { Checkbox } from "@/components/ui/fields";
import { keepInTab, keptInTab } from "@/components/ui/tab-memory";

const NAME = "rememberDevice";
/** Shared by all tabs, because a notification opens the approver in a new tab, and the sign-in may end there. */
const STORE = "localStorage";

function subscribe(onChange: () => void) {
  addEventListener("change", onChange);
  return () => removeEventListener("change", onChange);
}

/** The choice is stored with its verification's id, so the next person who signs in here finds the box empty. */
const useIsChosen = (verificationId: string) =>
  useSyncExternalStore(
    subscribe,
    () => keptInTab(NAME, STORE) === verificationId,
    () => false,
  );

/** Stays ticked from one method's screen to the next. */
export function RememberBox({ verificationId, label }: { verificationId: string; label: string }) {
  const box = useRef<HTMLInputElement>(null);
  // The server draws the box empty, but the reader may have ticked it before this script loaded.
  useEffect(() => {
    if (box.current?.checked) keepInTab(NAME, verificationId, STORE);
    else if (box.current) box.current.checked = keptInTab(NAME, STORE) === verificationId;
  }, [verificationId]);
  return (
    <Checkbox
      ref={box}
      name={NAME}
      label={label}
      onChange={({ target }) => keepInTab(NAME, target.checked ? verificationId : null, STORE)}
    />
  );
}

/** Carries that choice in a form that has no box of its own. */
export function RememberedChoice({ verificationId }: { verificationId: string }) {
  return useIsChosen(verificationId) && <input type="hidden" name={NAME} value="on" />;
}
