import { verifyOrRepeatSignInCode } from "#lib/sign-in/code/repeat";
import { codeVerifyBody } from "#lib/web/api-schemas";
import { jsonRoute } from "#lib/web/json-route";

export const POST = jsonRoute("public", codeVerifyBody, verifyOrRepeatSignInCode);
