import { interruptedForm } from "#lib/mfa/step-up/access";
import { FORM_FIELD, withoutSecrets } from "#lib/web/form-state";
import { requestContext, requestVisit } from "#lib/web/request";
import { Form, type FormProps } from "./form";

interface Props extends Omit<FormProps, "parked"> {
  /** Unique among all the site's forms, such as "remove:<the factor's id>". */
  id: string;
  /** Set if the fields show stored values. After a cancelled step-up they show those again, not what was typed. */
  showsState?: boolean;
}

/**
 * A form whose action may ask for a step-up. If the step-up succeeds, the form submits itself again. If it is
 * cancelled, the form still holds what was typed.
 */
export async function GuardedForm({ id, values, showsState, ...rest }: Props) {
  const [ctx, visit] = await Promise.all([requestContext(), requestVisit()]);
  const found = visit && interruptedForm(ctx, visit, id);
  const fields = found && (found.resume || !showsState) ? withoutSecrets(found.fields) : {};
  const parked = found ? { ...found, fields } : undefined;
  return <Form {...rest} values={{ ...values, [FORM_FIELD.id]: id }} parked={parked} />;
}
