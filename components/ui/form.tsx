"use client";

import {
  createContext,
  use,
  useActionState,
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  type ReactNode,
} from "react";
import { FORM_FIELD, type Fields, type FormAction } from "#lib/web/form-state";
import { RESUMED, SIGNED_OUT, STAYS_FIELD } from "#lib/web/resumption";
import { useFormKey } from "./form-key";
import { Notice } from "./notice";
import { useUiTexts } from "./ui-texts";
import { useCameFromVerification } from "./use-came-from-verification";
import { useInCurrentLanguage } from "./use-current-language";
import { useSubmission, type FormResult } from "./use-submission";

export interface FormProps {
  action: FormAction;
  /** Hidden fields. */
  values?: Fields;
  className?: string;
  children: ReactNode;
  /** The submission that a step-up interrupted, if there is one. `GuardedForm` sets it. */
  parked?: { fields: Fields; resume: boolean; ranOut: boolean };
}

interface FormStatus {
  state: FormResult;
  pending: boolean;
  messageId?: string;
}

const Status = createContext<FormStatus>({ state: {}, pending: false });

export const useFormState = () => use(Status);

/** A form for a server action. It works without JavaScript, shows the answer, and moves focus to it. */
export function Form({ action, values = {}, className = "stack", parked, children }: FormProps) {
  const [posted, postAction] = useActionState(action, {});
  const { submission, pending, submit } = useSubmission(action);
  const answer = useInCurrentLanguage(submission ?? posted);
  const state: FormResult = submission ? answer : { values: parked?.fields, ...answer };
  const form = useRef<HTMLFormElement>(null);
  const messageId = useId();
  const formKey = useFormKey();
  const texts = useUiTexts();
  const resume = parked?.resume ?? false;
  const sendsItself = useCameFromVerification() && resume;
  // An action that refused or failed has used the parked submission up, so the next try is a new one.
  const wasRefused = submission?.tone === "error" && !submission.fault;

  // "Try again" must send the value of the button that was pressed before it: "publish", not just "save".
  const pressed = useRef<HTMLButtonElement>(null);

  const sendOn = useEffectEvent((element: HTMLFormElement) => {
    const buttons = element.querySelectorAll<HTMLButtonElement>("button[name]");
    pressed.current = [...buttons].find(({ name, value }) => parked?.fields[name] === value) ?? null;
    const data = new FormData(element, pressed.current);
    data.set(FORM_FIELD.resume, RESUMED.byItself);
    submit(data);
  });

  useEffect(() => {
    if (sendsItself && form.current) sendOn(form.current);
  }, [sendsItself]);

  useEffect(() => {
    if (!submission) return;
    const field = submission.field && form.current?.elements.namedItem(submission.field);
    (field instanceof HTMLElement ? field : document.getElementById(messageId))?.focus();
    if (field instanceof HTMLInputElement) field.select();
  }, [submission, messageId]);

  return (
    <form
      ref={form}
      className={className}
      action={postAction}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        const { submitter } = event.nativeEvent;
        const button = submitter instanceof HTMLButtonElement ? submitter : null;
        if (!button?.dataset.retry) pressed.current = button;
        const data = new FormData(event.currentTarget, pressed.current?.form ? pressed.current : null);
        if (event.currentTarget.querySelector("textarea")) data.set(STAYS_FIELD, "1");
        submit(data);
      }}
    >
      {Object.entries({
        ...values,
        [FORM_FIELD.key]: formKey,
        [FORM_FIELD.resume]: resume && !wasRefused ? RESUMED.byHand : undefined,
      }).map(
        ([name, value]) =>
          value !== undefined && <input key={name} type="hidden" name={name} value={value} />,
      )}
      <FormMessage key={state.round} id={messageId} state={state} />
      {parked && !state.tone && !state.message && (
        <Notice>
          {texts[sendsItself ? "resuming" : resume ? "pressToFinish" : parked.ranOut ? "ranOut" : "notDone"]}
        </Notice>
      )}
      <Status value={{ state, pending, messageId }}>{children}</Status>
    </form>
  );
}

export function FormMessage({ id, state }: { id?: string; state: FormResult }) {
  const texts = useUiTexts();
  const { tone, fault, detail } = state;
  const message = fault ? texts[fault] : state.message;
  if (!message) return null;
  return (
    <Notice id={id} tone={tone} tabIndex={-1}>
      <p>{message}</p>
      {detail && (
        <p>
          <strong>{detail}</strong>
        </p>
      )}
      {fault === "network" && (
        <button className="link-button" data-retry>
          {texts.retry}
        </button>
      )}
      {state.data === SIGNED_OUT && (
        <p>
          <a href="/sign-in" target="_blank">
            {texts.signInAgain}
          </a>
        </p>
      )}
      {fault === "outdated" && (
        <button type="button" className="link-button" onClick={() => location.reload()}>
          {texts.reload}
        </button>
      )}
    </Notice>
  );
}
