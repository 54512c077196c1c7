"use client";

import { useId, type ComponentProps, type ReactNode } from "react";
import { useFormState } from "./form";

interface Labelled {
  name: string;
  label: string;
  hint?: ReactNode;
  /** Shown like a hint. It is not linked to the control, because a screen reader would then speak every second. */
  countdown?: ReactNode;
  defaultValue?: string;
}

/** Links a control to its label, its hint and its form's error. After an error, it restores what was typed. */
function useField({ name, label, hint, countdown, defaultValue }: Labelled) {
  const id = useId();
  const { state, messageId } = useFormState();
  const invalid = state.tone === "error" && state.field === name;
  const control = {
    id,
    name,
    defaultValue: state.values?.[name] ?? defaultValue,
    "aria-invalid": invalid || undefined,
    "aria-describedby": [invalid && messageId, hint && `${id}-hint`].filter(Boolean).join(" ") || undefined,
  };
  const frame = (element: ReactNode) => (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {element}
      {hint && (
        <p id={`${id}-hint`} className="small">
          {hint}
        </p>
      )}
      {countdown && <p className="small">{countdown}</p>}
    </div>
  );
  return { control, frame };
}

export function Field({ label, hint, countdown, ...rest }: Labelled & ComponentProps<"input">) {
  const { control, frame } = useField({ label, hint, countdown, ...rest });
  return frame(<input {...rest} {...control} />);
}

export function TextArea({ label, hint, ...rest }: Labelled & ComponentProps<"textarea">) {
  const { control, frame } = useField({ label, hint, ...rest });
  return frame(<textarea {...rest} {...control} />);
}

export function Select({ label, hint, ...rest }: Labelled & ComponentProps<"select">) {
  const { control, frame } = useField({ label, hint, ...rest });
  return frame(<select {...rest} {...control} />);
}

export function Checkbox({
  label,
  name,
  defaultChecked,
  ...rest
}: { label: ReactNode; name: string } & ComponentProps<"input">) {
  const { values } = useFormState().state;
  return (
    <label className="check">
      <input
        type="checkbox"
        name={name}
        defaultChecked={values ? values[name] === "on" : defaultChecked}
        {...rest}
      />
      <span>{label}</span>
    </label>
  );
}

/** While its form is being sent it is `aria-disabled`. A `disabled` button would lose the keyboard's focus. */
export function Submit({ className = "button", ...rest }: ComponentProps<"button">) {
  const { pending } = useFormState();
  return <button type="submit" className={className} aria-disabled={pending || undefined} {...rest} />;
}
