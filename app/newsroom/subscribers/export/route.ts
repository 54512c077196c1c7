import type { NextRequest } from "next/server";
import { exportDetour } from "#lib/admin/paths";
import { exportSubscribers } from "#lib/admin/subscribers";
import { guard } from "#lib/web/guard";
import { route } from "#lib/web/json-route";

/** Without this, Next would answer HEAD by running GET, and a download manager's check would use up the step-up. */
export const HEAD = route("public", () => new Response(null, { status: 405, headers: { allow: "GET" } }));

export async function GET({ nextUrl }: NextRequest): Promise<Response> {
  const q = nextUrl.searchParams.get("q") ?? undefined;
  const { ctx, visit } = await guard("export-subscribers", exportDetour(q));
  return exportSubscribers(ctx, visit.account.id, q);
}
