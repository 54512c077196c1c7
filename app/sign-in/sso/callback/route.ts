import { notFound, redirect } from "next/navigation";
import { findProvider } from "#lib/sign-in/sso/provider";
import { finishSso } from "#lib/sign-in/sso/trip";
import { guard } from "#lib/web/guard";

/** The callback of the provider that OIDC_ISSUER sets. */
export async function GET(request: Request): Promise<never> {
  const { ctx } = await guard("public");
  if (!findProvider(ctx.config)) notFound();
  redirect(await finishSso(ctx, new URL(request.url).searchParams));
}
