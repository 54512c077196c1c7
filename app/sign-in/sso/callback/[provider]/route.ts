import { notFound, redirect } from "next/navigation";
import { redirectPostedAnswer } from "#lib/sign-in/sso/posted-answer";
import { findProvider } from "#lib/sign-in/sso/provider";
import { finishSso } from "#lib/sign-in/sso/trip";
import { guard } from "#lib/web/guard";

type Route = { params: Promise<{ provider: string }> };

export async function GET(request: Request, { params }: Route): Promise<never> {
  const { ctx } = await guard("public");
  const provider = findProvider(ctx.config, (await params).provider) ?? notFound();
  redirect(await finishSso(ctx, new URL(request.url).searchParams, provider.id));
}

/** The edge lets another site's form through to here. That is safe because this changes nothing. */
export async function POST(request: Request, { params }: Route): Promise<Response> {
  const { ctx } = await guard("public");
  const provider = findProvider(ctx.config, (await params).provider);
  if (!provider?.answersByPost) notFound();
  const location = redirectPostedAnswer(ctx, provider, new URLSearchParams(await request.text()));
  return new Response(null, { status: 303, headers: { location } });
}
