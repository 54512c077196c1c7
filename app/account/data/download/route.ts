import { exportOwnData } from "#lib/self-service/export-data";
import { guard } from "#lib/web/guard";
import { route } from "#lib/web/json-route";

/** Without this, Next would answer HEAD by running GET, and a download manager's check would use up the step-up. */
export const HEAD = route("public", () => new Response(null, { status: 405, headers: { allow: "GET" } }));

export async function GET(): Promise<Response> {
  const { ctx, visit } = await guard("export-data", {
    returnTo: "/account/data?download=1",
    cancelTo: "/account/data",
  });
  return new Response(JSON.stringify(await exportOwnData(ctx, visit.account.id), null, 2), {
    headers: {
      "content-type": "application/json; charset=utf-8",
      "content-disposition": 'attachment; filename="account-data.json"',
      "cache-control": "no-store",
    },
  });
}
