"use client";

import { unstable_rethrow } from "next/navigation";
import { useRef, useState, useTransition } from "react";
import { FormMessage, useFormState } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { useInCurrentLanguage } from "@/components/ui/use-current-language";
import { useInBrowser } from "@/components/ui/use-in-browser";
import type { FormResult } from "@/components/ui/use-submission";
import { supportsKeys, useCeremony, type Ceremony } from "./use-ceremony";

interface Props extends Ceremony {
  /** With no `unsupported`, a browser that cannot use keys is shown nothing. */
  texts: { start: string; closed: string; unsupported?: string; alreadyAdded?: string };
  buttonClass?: string;
}

/** Runs a WebAuthn ceremony, then submits the form around it with the result as `credential`. */
export function KeyCeremony({ texts, buttonClass = "button", ...ceremony }: Props) {
  const credential = useRef<HTMLInputElement>(null);
  const press = useCeremony(ceremony, credential);
  const [trouble, setTrouble] = useState<FormResult>({});
  const [isPrompting, startTransition] = useTransition();
  const pending = useFormState().pending || isPrompting;
  const hasScript = useInBrowser();
  const supported = !hasScript || supportsKeys();
  const message = useInCurrentLanguage(trouble);

  async function run() {
    try {
      setTrouble(await press());
    } catch (error) {
      unstable_rethrow(error);
      // Nothing is sent, so closing the browser's prompt costs no attempt.
      const isDuplicate = (error as Error).name === "InvalidStateError";
      setTrouble({ tone: "error", message: (isDuplicate && texts.alreadyAdded) || texts.closed });
    }
  }

  if (!supported) return texts.unsupported && <Notice tone="error">{texts.unsupported}</Notice>;
  return (
    <div
      className="stack"
      onClick={(event) => {
        // Either button, this one's or the message's "Try again", starts a ceremony rather than the form.
        if (!(event.target instanceof HTMLButtonElement) || event.target.type !== "submit") return;
        event.preventDefault();
        if (pending) return;
        setTrouble({});
        startTransition(run);
      }}
    >
      <FormMessage state={message} />
      {texts.unsupported && (
        <noscript>
          <p className="notice error">{texts.unsupported}</p>
        </noscript>
      )}
      <input ref={credential} type="hidden" name="credential" />
      {/* Until scripts have loaded, a press would send the form with no ceremony. */}
      <button className={buttonClass} disabled={!hasScript} aria-disabled={pending || undefined}>
        {texts.start}
      </button>
    </div>
  );
}
