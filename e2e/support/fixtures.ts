import { test as base, expect } from "@playwright/test";
import { browserOptions } from "./browser.ts";
import { holdRedirects } from "./held-redirect.ts";
import { findLeaks } from "./leaks.ts";
import { startTestSite } from "./site.ts";

export { expect };

export const test = base.extend({
  /** `test.use({ settings })` at the top of a file gives it a site of its own. */
  settings: [{}, { option: true, scope: "worker" }],

  launchOptions: [
    async ({ launchOptions }, use) => use({ ...launchOptions, ...(await browserOptions()) }),
    { scope: "worker" },
  ],

  site: [
    async ({ settings }, use) => {
      const site = await startTestSite(settings);
      await use(site);
      const leaks = await findLeaks(site).finally(site.stop);
      expect(leaks, "secrets in the log or the database").toEqual([]);
    },
    { scope: "worker", timeout: 120_000 },
  ],

  context: async ({ context }, use) => {
    const cdpSessions = [];
    const newCDPSession = context.newCDPSession.bind(context);
    context.newCDPSession = async (page) => {
      cdpSessions.push(await newCDPSession(page));
      return cdpSessions.at(-1);
    };
    await use(await holdRedirects(context));
    // The next test gets the same context and page. Playwright resets everything but these.
    await Promise.all([
      // This unplugs the virtual security keys. It fails for a page that the test has closed.
      ...cdpSessions.map((session) => session.detach().catch(() => {})),
      context.clearPermissions(),
      context.setExtraHTTPHeaders({}),
      context.setOffline(false),
      context.setGeolocation(null),
    ]);
  },

  baseURL: ({ site }, use) => use(site.url),

  /** A script error, a hydration mismatch or a CSP violation fails the test. */
  page: async ({ page, site }, use) => {
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (line) => /Content.Security.Policy/.test(line.text()) && problems.push(line.text()));
    await use(page);
    for (const { value } of await page.context().cookies()) if (value.length > 20) site.secrets.add(value);
    expect(problems).toEqual([]);
  },

  /** Opens a page in another browser, with cookies of its own. */
  otherBrowser: async ({ browser, baseURL }, use) => {
    const contexts = [];
    await use(async (options = {}) => {
      contexts.push(await holdRedirects(await browser.newContext({ baseURL, ...options })));
      return contexts.at(-1).newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
  },
});
