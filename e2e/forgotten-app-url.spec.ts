import { once } from "node:events";
import { connect } from "node:net";
import { expect, test } from "./support/fixtures.ts";

// Demo accounts exist only in the embedded database.
test.use({ settings: { DATABASE_URL: "" } });

test("local mode behind a proxy shows no demo password and no message", async ({ site }) => {
  const own = `Host: localhost:${site.env.PORT}`;
  async function ask(path, version, ...headers) {
    const socket = connect(Number(site.env.PORT), "127.0.0.1");
    await once(socket, "connect");
    socket.write([`GET ${path} HTTP/${version}`, ...headers, "Connection: close", "", ""].join("\r\n"));
    return (await socket.setEncoding("utf8").toArray()).join("");
  }

  expect(await ask("/test/accounts", "1.1", own)).toContain("reader@demo.example");
  for (const asProxiesSend of [
    ["1.0", own],
    ["1.1", "Host: news.example.com"],
    ["1.1", own, "X-Forwarded-For: 127.0.0.1"],
    ["1.1", own, "X-Forwarded-Proto: https", "X-Presspass-Direct: 1"],
    ["1.1", own, "Forwarded: for=192.0.2.1", "X-Presspass-Own-Request: 1", "X-Presspass-Direct: 1"],
    ["1.1", own, "Via: 1.1 proxy"],
  ]) {
    for (const path of ["/test/accounts", "/test/outbox"]) {
      const answer = await ask(path, ...asProxiesSend);
      expect(answer, asProxiesSend.join(", ")).toMatch(/^HTTP\/1.1 404/);
      expect(answer).not.toContain("@demo.example");
    }
  }
  expect(await ask("/api/metrics", "1.1", own)).toMatch(/^HTTP\/1.1 404/);
});
