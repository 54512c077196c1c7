import { chromium } from "@playwright/test";
import { browserOptions } from "../e2e/support/browser.ts";
import { quantile } from "./load.ts";

const LOADS = 5;
/** Lighthouse's "slow 4G", with the delay that it applies to each request. */
const SLOW_PHONE = { offline: false, latency: 562.5, downloadThroughput: 188_744, uploadThroughput: 86_400 };
const TIMES_SLOWER_CPU = 4;

/** The sign-in page in a real browser with an empty cache, on a slow phone connection. */
export async function measureFirstPaint(origin: string) {
  await using browser = await chromium.launch(await browserOptions());
  const loads: { firstPaintMs: number; loadedMs: number; kb: number }[] = [];
  while (loads.length < LOADS) {
    await using context = await browser.newContext({ viewport: { width: 375, height: 667 }, locale: "en" });
    const page = await context.newPage();
    const devTools = await context.newCDPSession(page);
    await devTools.send("Network.emulateNetworkConditions", SLOW_PHONE);
    await devTools.send("Emulation.setCPUThrottlingRate", { rate: TIMES_SLOWER_CPU });
    await page.goto(`${origin}/sign-in`, { waitUntil: "networkidle" });
    loads.push(
      await page.evaluate(() => {
        const [own] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
        const files = [own, ...performance.getEntriesByType("resource")] as PerformanceResourceTiming[];
        return {
          firstPaintMs: performance.getEntriesByName("first-contentful-paint")[0]?.startTime ?? NaN,
          loadedMs: own?.loadEventEnd ?? NaN,
          kb: files.reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0) / 1000,
        };
      }),
    );
  }
  const median = (name: keyof (typeof loads)[number]) =>
    quantile(
      loads.map((load) => load[name]),
      0.5,
    );
  return { firstPaintMs: median("firstPaintMs"), loadedMs: median("loadedMs"), kb: median("kb") };
}
