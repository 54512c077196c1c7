import { challenge } from "#lib/mfa/pipeline/challenge";
import { withVerificationId } from "#lib/session/verifications";
import { challengeBody } from "#lib/web/api-schemas";
import { jsonRoute } from "#lib/web/json-route";

export const POST = jsonRoute("public", challengeBody, (ctx, { factorType, verificationId }) =>
  challenge(withVerificationId(ctx, verificationId), factorType),
);
