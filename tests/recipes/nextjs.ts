// The files in docs/connecting/nextjs.md, in a new Next.js site with packages of its own.
import { execFileSync } from "node:child_process";
import { expect } from "@playwright/test";
import { randomToken } from "#lib/platform/keys";
import { freePort } from "#lib/platform/ports";
import { givePassword, heading, passVerification, press } from "../../e2e/support/steps.ts";
import manifest from "../../package.json" with { type: "json" };
import { folderWith, recipe, serve } from "./programs.ts";

const SAME_AS_OURS = ["next", "react", "react-dom", "typescript", "@types/node", "@types/react"];
const NEXT = [process.execPath, "node_modules/next/dist/bin/next"];

function buildRecipe(started) {
  const manual = recipe("nextjs.md");
  const files = [...manual.matchAll(/```tsx?\n\/\/ (\S+)\n([^]*?)```/g)].map(([, name, text]) => [
    name,
    text,
  ]);
  const dependencies = Object.fromEntries(SAME_AS_OURS.map((name) => [name, manifest.dependencies[name]]));
  const compilerOptions = { strict: true, moduleResolution: "bundler", paths: { "@/*": ["./*"] } };
  const cwd = folderWith(started, {
    ...Object.fromEntries(files),
    "package.json": JSON.stringify({ private: true, dependencies }),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "app/layout.jsx": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.jsx": "export default () => <h1>Front</h1>;",
  });
  const run = (program, ...args) => execFileSync(program, args, { cwd, stdio: "inherit" });
  run("npm", "install", "--no-audit", "--no-fund", "--prefer-offline", /next-auth@\S+/.exec(manual)[0]);
  run(...NEXT, "build");
  return cwd;
}

export async function nextjsChecks({ started, site, browser, register }) {
  const cwd = buildRecipe(started);
  const port = String(await freePort());
  const url = `http://localhost:${port}`;
  const redirectUris = [`${url}/api/auth/callback/presspass`];
  const client = await register({ name: "The Paper", redirectUris, requiresPkce: true });
  const env = {
    AUTH_PRESSPASS_ISSUER: client.issuer,
    AUTH_PRESSPASS_ID: client.clientId,
    AUTH_PRESSPASS_SECRET: client.clientSecret,
    AUTH_URL: url,
    AUTH_SECRET: randomToken(),
  };
  await serve(started, url, [...NEXT, "start", "--hostname", "localhost", "--port", port], { cwd, env });

  async function signIn(role) {
    const [page, account] = [await browser.newPage(), await site.account({ role })];
    await page.goto(`${url}/saved`);
    await givePassword(page, account);
    await passVerification(page, site, account);
    await expect(heading(page)).toHaveText(`Saved by ${account.email}`);
    return { page, account };
  }

  return {
    async "a reader signs in, and does not get the editors' page"() {
      const { page } = await signIn("reader");
      expect((await page.goto(`${url}/subscribers`)).status()).toBe(404);
    },
    async "an editor has the page for 5 minutes from a verification, and then steps up or cancels"() {
      const { page, account } = await signIn("editor");
      // The site goes by the real clock, so only the last 8 seconds are waited for.
      const { mfaAt } = await site.services.db.session.findFirst({ where: { accountId: account.id } });
      await site.advance(292 - Math.ceil((site.now() - mfaAt) / 1000));
      await page.goto(`${url}/subscribers`);
      await expect(heading(page)).toHaveText("Subscribers");
      await expect(async () => {
        await page.goto(`${url}/subscribers`);
        expect(page.url()).toContain("/verify-mfa");
      }).toPass({ timeout: 20_000 });
      await press(page, "Cancel");
      await expect(heading(page)).toHaveText("Front");

      await page.goto(`${url}/subscribers`);
      await passVerification(page, site, account);
      await expect(heading(page)).toHaveText("Subscribers");
    },
  };
}
