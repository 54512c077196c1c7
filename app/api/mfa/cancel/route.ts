import { cancel } from "#lib/mfa/pipeline/cancel";
import { withVerificationId } from "#lib/session/verifications";
import { cancelBody } from "#lib/web/api-schemas";
import { jsonRoute } from "#lib/web/json-route";

export const POST = jsonRoute("public", cancelBody, (ctx, { verificationId }) =>
  cancel(withVerificationId(ctx, verificationId)),
);
