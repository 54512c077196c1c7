import { once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { startMailServer } from "../support/mail-server.ts";

// The fault test kills instances while they send mail. An unhandled error here would fail this run as it did that one.
test("the tests' mail server drops a message whose sender dies halfway through it", async () => {
  const server = await startMailServer();
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
  const replies = createInterface(socket)[Symbol.asyncIterator]();
  for (const line of [
    "HELO paper.example",
    "MAIL FROM:<a@paper.example>",
    "RCPT TO:<b@paper.example>",
    "DATA",
  ]) {
    await replies.next();
    socket.write(`${line}\r\n`);
  }
  expect((await replies.next()).value).toMatch(/^354/);
  await once(socket.end("Subject: Half a message\r\n\r\nThe first").resume(), "close");
  await server.close();
  expect(server.messages).toEqual([]);
});
