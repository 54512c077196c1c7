import type { MetadataRoute } from "next";
import { directionOf } from "#lib/i18n/locales";
import { translator } from "#lib/i18n/translator";
import { route } from "#lib/web/json-route";

export const GET = route("public", ({ ctx: { config, theme, visitor } }) => {
  const t = translator(visitor.locale);
  const manifest: MetadataRoute.Manifest = {
    id: "/approve",
    name: t("approver.appName", { paper: config.PAPER_NAME }),
    short_name: t("approver.title"),
    lang: visitor.locale,
    dir: directionOf(visitor.locale),
    start_url: "/approve",
    scope: "/approve",
    display: "standalone",
    background_color: theme.look.light.paper,
    theme_color: theme.look.light.button,
    icons: theme.icon.phone.map(({ url, sizes, type }) => ({ src: url, sizes, type })),
  };
  return Response.json(manifest, { headers: { "content-type": "application/manifest+json" } });
});
