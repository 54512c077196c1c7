import { notFound, redirect } from "next/navigation";
import { findProvider } from "#lib/sign-in/sso/provider";
import { finishSso } from "#lib/sign-in/sso/trip";
import { guard } from "#lib/web/guard";

type Route = { params: Promise<{ provider: string }> };

/** An answer that a provider posts is turned into this GET by `server/sso-callback.ts`. */
export async function GET(request: Request, { params }: Route): Promise<never> {
  const { ctx } = await guard("public");
  const provider = findProvider(ctx.config, (await params).provider) ?? notFound();
  redirect(await finishSso(ctx, new URL(request.url).searchParams, provider.id));
}
