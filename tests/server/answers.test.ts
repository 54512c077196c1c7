import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "#lib/platform/config";
import { createMetrics } from "#lib/platform/metrics";
import { loadTheme } from "#lib/theme/theme";
import { answerBusy } from "../../server/busy.ts";
import { compressStaticFiles, withBuiltFiles } from "../../server/static-files.ts";

const config = loadConfig({ PAPER_NAME: "Town & <Country>" });
const TEXT = "Tiếng Việt, over and over. ".repeat(200);
const ACCEPTED = [
  ["gzip, deflate, br, zstd", "br"],
  ["gzip", "gzip"],
  ["br;q=0, gzip", "gzip"],
  ["identity", null],
];

async function serve(listener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return (url, headers, method) =>
    fetch(`http://127.0.0.1:${server.address().port}${url}`, { headers, method, redirect: "manual" });
}

function serveBuilt() {
  const root = mkdtempSync(path.join(tmpdir(), "presspass-static-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const file of [".next/static/chunks/a.js", ".next/secret.js"]) {
    mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    writeFileSync(path.join(root, file), TEXT);
  }
  compressStaticFiles(root);
  return serve(withBuiltFiles(config, (_request, response) => response.writeHead(404).end(), root));
}

test.each(ACCEPTED)("a built file is sent to one who accepts %s as %s", async (accepted, encoding) => {
  const answer = await (await serveBuilt())("/_next/static/chunks/a.js", { "accept-encoding": accepted });
  expect(answer.headers.get("content-encoding")).toBe(encoding);
  expect(Object.fromEntries(answer.headers)).toMatchObject({
    "cache-control": "public, max-age=31536000, immutable",
    "x-content-type-options": "nosniff",
    vary: "Accept-Encoding",
  });
  expect(await answer.text()).toBe(TEXT);
});

test("anything but a reading of a built file is passed on", async () => {
  const ask = await serveBuilt();
  expect((await ask("/_next/static/..%2fsecret.js")).status).toBe(404);
  expect((await ask("/_next/static/chunks/a.js", {}, "POST")).status).toBe(404);
});

test("whoever is turned away is told when to come back, in their language and form", async () => {
  const metrics = createMetrics();
  const theme = await loadTheme(config);
  const ask = await serve((request, response) => answerBusy({ config, metrics, theme }, request, response));
  const [page, api] = [
    await ask("/", { accept: "text/html", "accept-language": "vi" }),
    await ask("/api/session"),
  ];
  for (const { status, headers } of [page, api]) {
    expect([status, headers.get("cache-control")]).toEqual([503, "no-store"]);
    expect(Number(headers.get("retry-after"))).toBeGreaterThanOrEqual(5);
  }
  const html = await page.text();
  expect(html).toContain(`thử lại sau ${page.headers.get("retry-after")} giây`);
  expect(html).not.toContain("<Country>");
  expect(await api.json()).toMatchObject({ outcome: "UNAVAILABLE", message: expect.any(String) });
  expect(await metrics.registry.metrics()).toContain("presspass_turned_away_total 2");
});

test("the overload page has the theme's look and the legal links, and its policy allows its own style alone", async () => {
  const themed = { ...config, THEME_DIR: "examples/theme", PRIVACY_URL: "https://example.com/privacy" };
  const services = { config: themed, metrics: createMetrics(), theme: await loadTheme(themed) };
  const ask = await serve((request, response) => answerBusy(services, request, response));
  const page = await ask("/", { accept: "text/html" });
  const html = await page.text();
  expect(html).toMatch(
    /--button:#ffc933.*<img src="\/theme\/logo\.svg.*example\.com\/privacy">Privacy notice/s,
  );
  const hash = createHash("sha256")
    .update(/<style>(.*)<\/style>/s.exec(html)[1])
    .digest("base64");
  expect(page.headers.get("content-security-policy")).toContain(`style-src 'sha256-${hash}';`);
});
