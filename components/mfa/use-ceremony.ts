import { useEffect, useEffectEvent, useRef, useState, type RefObject } from "react";
import type { FormAction } from "#lib/web/form-state";
import { useFormState } from "@/components/ui/form";
import { callAction, type FormResult } from "@/components/ui/use-submission";
import type * as WebAuthn from "./webauthn";

export interface Ceremony {
  kind: "get" | "create";
  /**
   * Answers with the ceremony's options in `data`. It is called before any press, so it must send no message and
   * use up no attempt.
   */
  begin: FormAction;
  /** Also offers passkeys in the e-mail field. */
  autofill?: boolean;
}

interface Ready {
  webauthn: typeof WebAuthn;
  options: { timeout: number };
  until: number;
}

const CHECK_EVERY_MS = 15_000;
const FIRST_RETRY_MS = 250;

export const supportsKeys = () => typeof window.PublicKeyCredential === "function";

/**
 * Fetches a ceremony's script and options as soon as the page is looked at, because Safari before iOS 17.4
 * refuses a ceremony that does not start within the press itself. The key's answer goes into `inputRef`, whose
 * form is then submitted. Returns what to call on a press, which throws if the prompt is closed.
 */
export function useCeremony(
  { kind, begin, autofill }: Ceremony,
  inputRef: RefObject<HTMLInputElement | null>,
) {
  const { state, pending } = useFormState();
  const ready = useRef<Ready>(null);
  const preparing = useRef<Promise<Ready | FormResult>>(null);
  const isPrompting = useRef(false);
  /** Set while autofill is offering passkeys. Each offer is a different object. */
  const offer = useRef<object>(null);
  const failures = useRef(0);
  const [retries, setRetries] = useState(0);
  const fresh = () => (ready.current && Date.now() < ready.current.until ? ready.current : null);

  async function load(): Promise<Ready | FormResult> {
    const [webauthn, begun] = await Promise.all([
      import("./webauthn").catch(() => null),
      callAction(begin, new FormData(inputRef.current?.form ?? undefined)),
    ]);
    if (!begun.data) return begun;
    if (!webauthn) return { tone: "error", fault: "outdated" };
    const options = begun.data as Ready["options"];
    return (ready.current = { webauthn, options, until: Date.now() + options.timeout });
  }
  const prepare = () => (preparing.current ??= load().finally(() => (preparing.current = null)));

  async function ask({ webauthn, options }: Ready, useBrowserAutofill = false) {
    const start = kind === "get" ? webauthn.startAuthentication : webauthn.startRegistration;
    const answer = await start({ optionsJSON: options as never, useBrowserAutofill });
    ready.current = null;
    if (!inputRef.current) return;
    inputRef.current.value = JSON.stringify(answer);
    inputRef.current.form?.requestSubmit();
  }

  function offerInAutofill() {
    if (!autofill || !ready.current || !inputRef.current || isPrompting.current) return;
    const thisOffer = (offer.current = {});
    ask(ready.current, true).then(
      () => (offer.current = null),
      () => {
        // A newer offer or the button has replaced this one.
        if (offer.current !== thisOffer) return;
        // A failed fingerprint ends the offer. So does a browser without autofill, hence the growing wait.
        offer.current = null;
        const wait = FIRST_RETRY_MS * 2 ** failures.current++;
        if (wait < CHECK_EVERY_MS) setTimeout(() => setRetries((count) => count + 1), wait);
      },
    );
  }

  const keepReady = useEffectEvent(() => {
    // A page that the browser only prerenders is hidden.
    if (document.hidden || !supportsKeys() || pending || isPrompting.current) return;
    // While autofill's own prompt is open the page has no focus. A new offer would close that prompt.
    const mayReplaceOffer = () => !offer.current || document.hasFocus();
    if (fresh()) return offer.current ? undefined : offerInAutofill();
    // A failure here is reported at the press, which asks again.
    if (mayReplaceOffer())
      prepare().then(
        () => fresh() && mayReplaceOffer() && offerInAutofill(),
        () => undefined,
      );
  });

  useEffect(() => {
    const check = () => keepReady();
    check();
    document.addEventListener("visibilitychange", check);
    // Autofill waits for as long as the page is open, so its challenge must be renewed.
    const timer = autofill ? setInterval(check, CHECK_EVERY_MS) : undefined;
    const prepared = ready;
    return () => {
      document.removeEventListener("visibilitychange", check);
      clearInterval(timer);
      prepared.current?.webauthn.WebAuthnAbortService.cancelCeremony();
    };
  }, [autofill]);

  // A refused answer has used up its challenge, and a failed offer must be made again.
  useEffect(() => {
    if (retries > 0 || state.tone === "error") keepReady();
  }, [state.tone, state.round, pending, retries]);

  return async function press(): Promise<FormResult> {
    isPrompting.current = true;
    offer.current = null;
    try {
      // Safari may refuse a ceremony that starts after this wait. The options are then ready for the next press.
      const prepared = fresh() ?? (await prepare());
      if (!("webauthn" in prepared)) return prepared;
      await ask(prepared);
      return {};
    } finally {
      isPrompting.current = false;
      offerInAutofill();
    }
  };
}
