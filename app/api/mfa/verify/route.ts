import { verify } from "#lib/mfa/pipeline/verify";
import { withVerificationId } from "#lib/session/verifications";
import { verifyBody } from "#lib/web/api-schemas";
import { jsonRoute } from "#lib/web/json-route";

export const POST = jsonRoute(
  "public",
  verifyBody,
  (ctx, { code, credential, password, verificationId, ...rest }) =>
    verify(withVerificationId(ctx, verificationId), { ...rest, answer: code ?? credential ?? password }),
);
