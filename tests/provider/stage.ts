import { createServer } from "node:http";
import { parseSetCookie } from "cookie";
import { afterAll, beforeAll } from "vitest";
import { freePort } from "#lib/platform/ports";
import { createEdge } from "../../server/edge.ts";
import { connectSite } from "../support/relying-party.ts";
import { useWorld } from "../support/world.ts";

/** A world with the real server entry on loopback. In Next's place, every page answers with its own address. */
export async function useProvider(env = {}) {
  const port = await freePort();
  const world = useWorld({ PORT: String(port), ...env });
  const origin = `http://localhost:${port}`;
  const servers = [];

  /** Starts an instance, which shares nothing with the others but the database. */
  async function serve(at, settings) {
    const services = { ...world.services, config: { ...world.services.config, ...settings } };
    const edge = createEdge({ ...world.runtime, services }, ({ url }, response) => response.end(url));
    const server = createServer(edge);
    servers.push(server);
    await new Promise((ready) => server.listen(at, "localhost", ready));
    return `http://localhost:${server.address().port}`;
  }
  beforeAll(() => serve(port));
  afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

  /** One GET with a browser's cookies, which it keeps up to date. */
  async function get({ jar, visitor }, address, headers = {}) {
    const cookie = [...jar]
      .map(([name, value]) => `presspass_${name}=${encodeURIComponent(value)}`)
      .join("; ");
    const response = await fetch(new URL(address, origin), {
      redirect: "manual",
      headers: { cookie, accept: "text/html", "user-agent": visitor.userAgent, ...headers },
    });
    for (const { name, value } of response.headers.getSetCookie().map((line) => parseSetCookie(line))) {
      jar.set(name.replace("presspass_", ""), value);
    }
    return response;
  }
  const goTo = async (browser, address) => (await get(browser, address)).headers.get("location");

  return {
    world,
    origin,
    get,
    /** Where the answer leads. */
    goTo,
    anotherInstance: (settings) => serve(0, settings),
    site: (options) => connectSite(world.services, options),
    /** The tokens, for a browser that passes straight through. */
    async enter(browser, site, params) {
      const { href, redeem } = await site.ask(params);
      return redeem(await goTo(browser, href));
    },
  };
}

export const returnToIn = (path) => new URL(path, "http://localhost").searchParams.get("returnTo");
