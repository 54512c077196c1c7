import type { FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import styles from "./bench.module.css";

interface Props {
  action: FormAction;
  label: string;
  /** Only a button that shows an on or off state has `pressed`. */
  options: { name: string; value: string; label: string; pressed?: boolean }[];
}

/** A row of buttons that each take effect at one press, with or without JavaScript. */
export function Choice({ action, label, options }: Props) {
  return (
    <Form action={action}>
      <div className={styles.choice} role="group" aria-label={label}>
        <span aria-hidden>{label}</span>
        <div>
          {options.map(({ label, pressed, ...field }) => (
            <Submit key={label} className={styles.chip} aria-pressed={pressed} {...field}>
              {label}
            </Submit>
          ))}
        </div>
      </div>
    </Form>
  );
}

export function oneOf<Value extends string>(
  name: string,
  values: readonly Value[],
  chosen: Value,
  labelOf: (value: Value) => string,
): Props["options"] {
  return values.map((value) => ({ name, value, label: labelOf(value), pressed: value === chosen }));
}
