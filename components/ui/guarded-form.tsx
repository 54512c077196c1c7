import { interruptedForm } from "#lib/mfa/step-up/access";
import { FORM_FIELD, withoutSecrets } from "#lib/web/form-state";
import { requestContext, requestVisit } from "#lib/web/request";
import { Form, type FormProps } from "./form";

interface Props extends Omit<FormProps, "parked"> {
  /** Tells this form from every other: "remove-factor:<its id>". */
  id: string;
  /** Its fields show how things stand, so a choice whose step-up was cancelled must not come back into them. */
  showsState?: boolean;
}

/** A form whose action may ask for a step-up. After one it sends itself on; after a cancel it is as it was left. */
export async function GuardedForm({ id, values, showsState, ...rest }: Props) {
  const [ctx, visit] = await Promise.all([requestContext(), requestVisit()]);
  const found = visit && interruptedForm(ctx, visit, id);
  const fields = found && (found.resume || !showsState) ? withoutSecrets(found.fields) : {};
  const parked = found ? { ...found, fields } : undefined;
  return <Form {...rest} values={{ ...values, [FORM_FIELD.id]: id }} parked={parked} />;
}
