import type { Fields } from "#lib/model/session";

export type { Fields };

/** What a server action tells its form. */
export interface FormState {
  tone?: "error" | "success";
  message?: string;
  detail?: string;
  /** The field that the message is about. */
  field?: string;
  /** What was typed, for a browser without JavaScript to show again. */
  values?: Fields;
  /** For a client component that calls the action itself. */
  data?: unknown;
}

export type FormAction = (previous: FormState, form: FormData) => Promise<FormState>;

/** The fields that `Form` adds. */
export const FORM_FIELD = { id: "_form", key: "_key", resume: "_resume" } as const;

export const problem = (message: string, field?: string): FormState => ({ tone: "error", message, field });

export function withoutSecrets(fields: Fields): Fields {
  return Object.fromEntries(
    Object.entries(fields).filter(([name]) => !/password|^code$|credential|^_/i.test(name)),
  );
}
