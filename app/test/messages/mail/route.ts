import { previewMessages } from "#lib/delivery/preview";
import { route } from "#lib/web/json-route";

/** One example mail's HTML, for the preview page to frame. */
export const GET = route("local", ({ ctx }, request) => {
  const query = new URL(request.url).searchParams;
  const { mail } = previewMessages(ctx, query.get("locale") ?? ctx.visitor.locale);
  const html = mail.find(({ id }) => id === query.get("id"))?.html;
  return new Response(html, {
    status: html ? 200 : 404,
    headers: { "content-type": "text/html; charset=utf-8" },
  });
});
