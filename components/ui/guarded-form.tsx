import { interruptedForm } from "#lib/mfa/step-up/access";
import { FORM_FIELD, withoutSecrets } from "#lib/web/form-state";
import { requestContext, requestVisit } from "#lib/web/request";
import { Form, type FormProps } from "./form";

interface Props extends Omit<FormProps, "parked"> {
  /** Tells this form from every other: "remove-factor:<its id>". */
  id: string;
}

/** A form whose action may ask for a step-up. After one it sends itself on; after a cancel it is as it was left. */
export async function GuardedForm({ id, values, ...rest }: Props) {
  const [ctx, visit] = await Promise.all([requestContext(), requestVisit()]);
  const found = visit && interruptedForm(ctx, visit, id);
  const parked = found ? { ...found, fields: withoutSecrets(found.fields) } : undefined;
  return <Form {...rest} values={{ ...values, [FORM_FIELD.id]: id }} parked={parked} />;
}
