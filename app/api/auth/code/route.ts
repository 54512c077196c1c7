import { requestSignInCode } from "#lib/sign-in/code/request";
import { codeBody } from "#lib/web/api-schemas";
import { jsonRoute } from "#lib/web/json-route";

export const POST = jsonRoute("public", codeBody, requestSignInCode);
