// docs/connecting/nginx.conf and oauth2-proxy.cfg, with both programs taken from PATH.
import { randomBytes } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { expect } from "@playwright/test";
import { endSessions } from "#lib/admin/manage";
import { freePort } from "#lib/platform/ports";
import { follow, givePassword, heading } from "../../e2e/support/steps.ts";
import { folderWith, recipe, serve } from "./programs.ts";

const REFRESH_SECONDS = 2;
const TEMPORARY = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];

export async function nginxChecks({ started, site, command, browser, register }) {
  const [host, proxyHost] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const url = `http://${host}`;
  const callback = `${url}/oauth2/callback`;
  const client = await register({ name: "The Archive", redirectUris: [callback], entitlement: "digital" });
  const onOwnPort = (name) => recipe(name).replaceAll("127.0.0.1:4180", proxyHost);
  const cwd = folderWith(started, {
    "site/archive/1969.html": "<!doctype html><h1>July 1969</h1>",
    "oauth2-proxy.cfg": onOwnPort("oauth2-proxy.cfg"),
    "recipe.conf": onOwnPort("nginx.conf"),
    "nginx.conf": `${process.getuid() === 0 ? "user nobody nogroup;" : ""}
      daemon off; pid pid; error_log stderr crit; events {}
      http {
        access_log off; default_type text/html;
        ${TEMPORARY.map((name) => `${name}_temp_path ${name};`).join(" ")}
        server { listen ${host}; root site; include recipe.conf; }
      }`,
  });
  const env = {
    OAUTH2_PROXY_OIDC_ISSUER_URL: client.issuer,
    OAUTH2_PROXY_CLIENT_ID: client.clientId,
    OAUTH2_PROXY_CLIENT_SECRET: client.clientSecret,
    OAUTH2_PROXY_REDIRECT_URL: callback,
    OAUTH2_PROXY_COOKIE_SECRET: randomBytes(16).toString("hex"),
    // These two differ from the recipe: there is no TLS here, and 5 minutes are long to wait.
    OAUTH2_PROXY_COOKIE_SECURE: "false",
    OAUTH2_PROXY_COOKIE_REFRESH: `${REFRESH_SECONDS}s`,
  };
  await serve(started, `http://${proxyHost}/ping`, ["oauth2-proxy", "--config", "oauth2-proxy.cfg"], {
    cwd,
    env,
  });
  await serve(started, url, ["nginx", "-p", cwd, "-c", `${cwd}/nginx.conf`, "-e", "stderr"], { cwd });

  const article = `${url}/archive/1969.html`;
  const set = ({ id }, data) => site.services.db.account.update({ where: { id }, data });
  // oauth2-proxy goes by the real clock.
  const untilRefreshIsDue = () => pause((REFRESH_SECONDS + 1) * 1000);

  async function signIn(data) {
    const [page, reader] = [await browser.newPage(), await site.account({ withTotp: false })];
    await set(reader, data);
    await page.goto(article);
    await givePassword(page, reader);
    return { page, reader };
  }

  return {
    async "a subscriber reads on through parallel refreshes, until an admin ends the session"() {
      const { page, reader } = await signIn({ entitlements: ["digital"], emailVerified: false });
      await expect(heading(page)).toHaveText("July 1969");
      for (let round = 0; round < 2; round++) {
        await untilRefreshIsDue();
        const read = async () => (await page.request.get(article, { maxRedirects: 0 })).status();
        expect(await Promise.all([read(), read(), read(), read()])).toEqual([200, 200, 200, 200]);
      }
      const where = { clientSession: { accountId: reader.id }, rotatedAt: { not: null } };
      expect(await site.services.db.clientToken.count({ where })).toBe(1);
      expect(await site.outcomes(reader)).not.toContain("SITE_TOKENS_REVOKED");

      await endSessions(command, reader, "command");
      await expect(async () => {
        await page.goto(article);
        await expect(heading(page)).toHaveText("Sign in", { timeout: 500 });
      }).toPass({ timeout: 20_000 });
    },
    async "a reader without the entitlement is told so, and gets in once they have it"() {
      const { page, reader } = await signIn({});
      await expect(heading(page)).toHaveText("This needs a subscription");
      await set(reader, { entitlements: ["digital"] });
      await follow(page, "check again");
      await expect(heading(page)).toHaveText("July 1969");
    },
  };
}
