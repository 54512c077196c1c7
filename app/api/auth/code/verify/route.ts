import { verifySignInCode } from "#lib/sign-in/code/verify";
import { codeVerifyBody } from "#lib/web/api-schemas";
import { jsonRoute } from "#lib/web/json-route";

export const POST = jsonRoute("public", codeVerifyBody, verifySignInCode);
