import { accountsApi } from "#lib/web/accounts-api";
import { route } from "#lib/web/json-route";

// "public" means that no session is asked for. Each handler demands an API key.
export const GET = route("public", accountsApi.read);
export const PATCH = route("public", accountsApi.patch);
export const DELETE = route("public", accountsApi.delete);
