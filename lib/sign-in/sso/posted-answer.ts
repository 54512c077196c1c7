// Apple's page posts its answer here. A browser sends none of our `SameSite=Lax` cookies with a POST from
// another site, but it does send them with a GET. So the answer is only redirected, and is judged as a GET.
import { MAX_NAME_LENGTH } from "#lib/accounts/details";
import type { Services } from "#lib/model/context";
import { withQuery } from "#lib/model/paths";
import { tryToOpen } from "#lib/platform/keys";
import type { SsoProvider } from "#lib/platform/sso-providers";
import { nameInPostedUser } from "./apple.ts";

const MAX_FIELD_LENGTH = 1000;

const nameBinding = (answer: URLSearchParams) => `sso-name:${answer.get("state")}`;

/** Where to send the browser. The person's name is encrypted, because proxies log URLs. */
export function redirectPostedAnswer(
  { keys }: Services,
  provider: SsoProvider,
  form: URLSearchParams,
): string {
  const field = (name: string) => form.get(name)?.slice(0, MAX_FIELD_LENGTH);
  const name = nameInPostedUser(form.get("user"))?.slice(0, MAX_NAME_LENGTH);
  return withQuery(provider.callbackPath, {
    ...Object.fromEntries(["code", "state", "iss", "error"].map((each) => [each, field(each)])),
    name: name && keys.seal(name, nameBinding(form)),
  });
}

export const postedName = ({ keys }: Services, answer: URLSearchParams) =>
  tryToOpen(keys, answer.get("name") ?? "", nameBinding(answer));
