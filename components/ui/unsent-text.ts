/** Whether someone has typed into this form, or changed a tick, since it was drawn. */
export function hasUnsentText(form: HTMLFormElement): boolean {
  return [...form.querySelectorAll<HTMLInputElement>("input, textarea")].some((field) =>
    field.type === "checkbox"
      ? field.checked !== field.defaultChecked
      : field.value !== field.defaultValue.replaceAll("\r\n", "\n"),
  );
}
