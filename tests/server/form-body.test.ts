import { once } from "node:events";
import { createServer } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";
import * as fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { MAX_FORM_BYTES } from "#lib/web/handover";
import { checkFormBody } from "../../server/form-body.ts";

/** Answers with the refusal, or with the body as whoever comes after the check reads it. */
const server = createServer(async (request, response) => {
  const refusal = await checkFormBody(request);
  await nextTurn();
  if (refusal) response.end(refusal.outcome);
  else if (request.url === "/") request.pipe(response);
  else {
    const asNextDoes = async () =>
      new Request("http://n", { method: "POST", body: request, duplex: "half" }).text();
    response.end(await asNextDoes().catch(String));
  }
});
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => void server.close());

async function post(body, headers = {}, path = "/") {
  const url = `http://127.0.0.1:${server.address().port}${path}`;
  return (await fetch(url, { method: "POST", body, headers, duplex: "half" })).text();
}

test("a body reaches Next whole, however it is cut up, unless it passes the limit", async () => {
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 150_000 })), {
    maxLength: 5,
  });
  const arrivesWhole = fc.asyncProperty(sizes, fc.boolean(), async (lengths, isChunked) => {
    const chunks = lengths.map((length, index) => String(index).repeat(length));
    const whole = chunks.join("");
    const answer = await post(
      isChunked ? ReadableStream.from(chunks.map((each) => Buffer.from(each))) : whole,
    );
    return answer === (whole.length > MAX_FORM_BYTES ? "TOO_LARGE" : whole);
  });
  const examples = [0, MAX_FORM_BYTES, MAX_FORM_BYTES + 1].map((size) => [[size], false]);
  await fc.assert(arrivesWhole, { numRuns: 60, examples });
});

test("a route handler can be given a body that was checked", async () => {
  expect(await post("a=1", {}, "/route")).toBe("a=1");
});

test("whatever text a form kept from its last answer is let through", async () => {
  const keptText = fc.asyncProperty(
    fc.string({ unit: fc.constantFrom("$", "K", "1", "@", "ệ") }),
    async (typed) => {
      const body = JSON.stringify([
        { values: { title: typed.replace(/^\$/, "$$$$") }, field: "$undefined" },
        "$K1",
      ]);
      return (await post(body, { "next-action": "any" })) === body;
    },
  );
  await fc.assert(keptText, { numRuns: 60 });
});
