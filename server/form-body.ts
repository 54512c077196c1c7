import type { IncomingMessage } from "node:http";
import { MALFORMED, type Refusal } from "#lib/model/outcomes";
import { MAX_FORM_BYTES } from "#lib/web/handover";
import { peekBody } from "./peek-body.ts";

const MAX_ARGUMENTS = 10;
const MAX_DEPTH = 20;
/** The largest form of this site has about 20. */
const MAX_FIELDS = 200;
/** React names one action for the form, and one for the button that was pressed. */
const MAX_ACTIONS = 2;
/** How many values an action's arguments may hold in all. React does more for each than `JSON.parse` does. */
const MAX_VALUES = 1000;

/**
 * Refuses a form that Next would answer with a 500: one that it cannot decode, or that passes the size limit while it
 * is sent.
 */
export async function checkFormBody(request: IncomingMessage): Promise<Refusal | null> {
  const body = await peekBody(request, MAX_FORM_BYTES);
  if (!body) return request.destroyed ? MALFORMED : { outcome: "TOO_LARGE" };

  const { "content-type": type = "", "next-action": action } = request.headers;
  if (!type.startsWith("multipart/form-data")) {
    return action === undefined || arePlainArguments(body.toString()) ? null : MALFORMED;
  }
  const form = await new Response(body, { headers: { "content-type": type } }).formData().catch(() => null);
  if (!form || [...form.keys()].length > MAX_FIELDS) return MALFORMED;
  const isSound = action === undefined ? isPlainForm(form) : arePlainArguments(only(form, "0"));
  return isSound ? null : MALFORMED;
}

/** Without JavaScript, React's hidden fields name the action and carry its last state. */
function isPlainForm(form: FormData): boolean {
  const prefixes = [...form.keys()].flatMap((name) => /^\$ACTION_REF_(.*)/s.exec(name)?.[1] ?? []);
  return (
    prefixes.length <= MAX_ACTIONS &&
    prefixes.every(
      (prefix) =>
        /^\{"id":"\w+","bound":"\$@1"\}$/.test(only(form, `$ACTION_${prefix}:0`)) &&
        arePlainArguments(only(form, `$ACTION_${prefix}:1`)),
    )
  );
}

function only(form: FormData, name: string): string {
  const [value, ...others] = form.getAll(name);
  return typeof value === "string" && others.length === 0 ? value : "";
}

/** React's encoding can also hold references, promises and functions. No form of this site sends those. */
function arePlainArguments(text: string): boolean {
  try {
    const parsed: unknown = JSON.parse(text);
    return Array.isArray(parsed) && parsed.length <= MAX_ARGUMENTS && holdsOnlyPlainValues(parsed);
  } catch {
    return false;
  }
}

function holdsOnlyPlainValues(root: unknown): boolean {
  let count = 0;
  function isPlain(value: unknown, depth: number): boolean {
    if (++count > MAX_VALUES) return false;
    // After a "$": another "$" is text, "K" is the form's own fields.
    if (typeof value === "string") return /^([^$]|$|\$\$|\$undefined$|\$K[\da-f]+$)/.test(value);
    if (typeof value !== "object" || value === null) return true;
    return depth > 0 && Object.values(value).every((each) => isPlain(each, depth - 1));
  }
  return isPlain(root, MAX_DEPTH);
}
