import type { Client, ClientMetadata, Provider } from "oidc-provider";
import type { Context } from "#lib/model/context";

/** A back-channel logout. It names all that it needs, because its client may have been removed. */
export type Logout = Record<"clientId" | "uri" | "sub" | "sid", string>;

/** The library's types leave out this constructor and this method. */
type Recipient = new (metadata: ClientMetadata) => Client & {
  backchannelLogout(sub: string, sid: string): Promise<void>;
};

export async function sendLogout(ctx: Context, provider: Provider, logout: Logout): Promise<void> {
  const recipient = new (provider.Client as unknown as Recipient)({
    client_id: logout.clientId,
    token_endpoint_auth_method: "none",
    grant_types: [],
    response_types: [],
    backchannel_logout_uri: logout.uri,
    backchannel_logout_session_required: true,
  });
  try {
    await recipient.backchannelLogout(logout.sub, logout.sid);
  } catch (error) {
    // A client answers 400 to a logout that it has read and refuses, often because its own session has ended.
    if ((error as { response?: Response }).response?.status !== 400) throw error;
    ctx.log.warn({ client: logout.clientId }, "a site refused a logout, which will not be sent again");
  }
}
