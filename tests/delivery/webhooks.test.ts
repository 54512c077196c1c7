import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { afterAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { deleteOnRequest } from "#lib/admin/delete-on-request";
import { settleDemoAccounts } from "#lib/admin/demo-accounts";
import { changeRole } from "#lib/admin/manage";
import { suspend } from "#lib/admin/suspend";
import { postWebhook } from "#lib/delivery/webhook";
import { runDueJobs, runJob } from "#lib/jobs/run";
import { systemContext } from "#lib/model/context";
import { checkWebhook } from "../../cli/doctor/webhook.ts";
import { move } from "../support/addresses.ts";
import { startWebhookReceiver } from "../support/billing.ts";
import { importContents, newEmail } from "../support/exports.ts";
import { useWorld } from "../support/world.ts";

const receiver = await startWebhookReceiver();
const world = useWorld(receiver.env);
afterAll(receiver.close);

beforeEach(async () => {
  // The verifier refuses a timestamp that is far from its own clock.
  const clock = vi.spyOn(Date, "now").mockImplementation(world.now);
  await heard();
  return () => clock.mockRestore();
});

const command = () => systemContext(world.services, "command");
const queued = () => world.services.db.pendingJob.findMany({ where: { name: "webhook" } });

async function heard() {
  await runDueJobs(world.services);
  return receiver.messages.splice(0);
}

test("every change that billing can see is sent, whoever makes it, and no other", async () => {
  const reader = await world.account();
  const { id, email } = reader;
  await move(world, await world.verified(reader));
  await changeAccount(command(), id, ({ update }) =>
    update({ externalId: "cus_1", entitlements: ["digital"] }),
  );
  await changeAccount(command(), id, ({ update }) => update({ entitlements: ["digital"], locale: "vi" }));
  await changeRole(command(), reader, "editor", "command");
  await suspend(command(), reader, "command");
  // Those that still wait are not lost with the account.
  await deleteOnRequest(command(), reader, "command");
  expect(JSON.stringify((await queued()).map(({ data }) => data))).not.toMatch(/@example|cus_1/);

  const messages = await heard();
  expect(messages).toMatchObject([
    { type: "account.created", data: { id, email, role: "reader" } },
    { type: "account.updated", data: { email: expect.not.stringContaining(email) } },
    { type: "account.updated", data: { externalId: "cus_1", entitlements: ["digital"] } },
    { type: "account.updated", data: { role: "editor", suspended: false } },
    { type: "account.updated", data: { suspended: true } },
    { type: "account.deleted", timestamp: new Date(world.now()).toISOString() },
  ]);
  expect(messages.at(-1).data).toEqual({ id, externalId: "cus_1" });
  expect(new Set(messages.map(({ webhookId }) => webhookId)).size).toBe(6);
});

test("a change that does not commit sends nothing", async () => {
  const [first, second] = [await world.account(), await world.account()];
  const claim = ({ id }) => changeAccount(command(), id, ({ update }) => update({ externalId: "cus_2" }));
  await heard();
  await Promise.allSettled([claim(first), claim(second)]);
  expect(await heard()).toHaveLength(1);
});

test("an import sends webhooks only when asked", async () => {
  const [quiet, loud] = [newEmail(), newEmail()];
  await importContents(world.services, [`email\n${quiet}`]);
  await importContents(world.services, [`email,name\n${quiet},Mai`]);
  expect(await heard()).toEqual([]);
  await importContents(world.services, [`email,entitlements\n${quiet},print\n${loud},digital`], {
    webhooks: true,
  });
  expect(await heard()).toMatchObject([
    { type: "account.updated", data: { email: quiet, name: "Mai", entitlements: ["print"] } },
    { type: "account.created", data: { email: loud, name: null, entitlements: ["digital"] } },
  ]);
});

test("the demo accounts come and go without a webhook", async () => {
  const DATA_DIR = mkdtempSync(`${tmpdir()}/presspass-demo-`);
  onTestFinished(() => rmSync(DATA_DIR, { recursive: true }));
  const counts = [];
  for (const mode of ["local", "production"]) {
    const config = { ...world.services.config, DATABASE_URL: undefined, DATA_DIR, mode };
    await settleDemoAccounts({ ...command(), config });
    counts.push(await world.services.db.account.count({ where: { email: { endsWith: "@demo.example" } } }));
  }
  expect([counts, await heard()]).toEqual([[4, 0], []]);
});

test("a retry days later has the same id and body, and a fresh signature", async () => {
  await world.account();
  const [job] = await queued();
  receiver.faults.push("delivers anyway");
  await expect(runJob(world.services, job)).rejects.toThrow("status 504");
  world.advance(3 * 86_400);
  const [first, second] = await heard();
  expect(second).toEqual(first);
  expect(first.type).toBe("account.created");
});

test("a redirect is not followed", async () => {
  const redirecting = createServer((_request, response) =>
    response.writeHead(307, { location: receiver.url }).end(),
  );
  await new Promise((ready) => redirecting.listen(0, "127.0.0.1", ready));
  onTestFinished(() => void redirecting.close());
  const config = { ...world.services.config, WEBHOOK_URL: `http://127.0.0.1:${redirecting.address().port}` };
  const before = receiver.requests;
  await expect(postWebhook({ config, now: world.now }, "msg_1", "{}")).rejects.toThrow("status 307");
  expect(receiver.requests).toBe(before);
});

test("doctor sends a test, and says so if it is refused", async () => {
  const check = (changes) => checkWebhook({ ...world.services.config, ...changes }, world.now);
  expect(await check({ WEBHOOK_URL: receiver.url.replace("//", "//paper:p%40ss100%@") })).toMatchObject({
    status: "ok",
  });
  expect(receiver.messages).toMatchObject([
    { type: "webhook.test", authorization: `Basic ${btoa("paper:p@ss100%")}` },
  ]);
  expect(await check({ WEBHOOK_SECRET: `whsec_${"A".repeat(44)}` })).toMatchObject({
    status: "failed",
    message: expect.stringContaining("status 400"),
  });
});
