// A billing system that works through the faults: it repeats every request that fails, and listens for webhooks.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { createApiKey } from "#lib/admin/api/keys";
import { systemContext } from "#lib/model/context";
import { billingClient } from "../support/billing.ts";
import { until } from "./faults.ts";

const BREATH_MS = 300;

/** What each customer's account goes through, as its webhooks must tell it. */
const STORY = ["account.created ", "account.updated digital", "account.updated ", "account.deleted "];

export async function startBilling({ instances, services, receiver }) {
  const { key } = await createApiKey(systemContext(services, "command"), "Billing");
  let [turn, running] = [0, true];
  const send = billingClient(key, (path, init) => fetch(instances[turn++ % 2].url + path, init));

  async function call(...request) {
    let answer;
    await until("the accounts API answers", 60, async () => (answer = await send(...request)).http !== 503);
    return answer;
  }

  const ids = [];
  const working = (async () => {
    while (running) {
      const number = ids.length;
      const { id, http } = await call("POST", "", {
        email: `customer${number}@example.com`,
        externalId: `c${number}`,
      });
      assert([201, 409].includes(http), `A creation was answered with ${http}`);
      ids.push(id);
      for (const entitlements of [["digital"], []]) {
        assert.deepEqual((await call("PATCH", `/${id}`, { entitlements })).entitlements, entitlements);
        await pause(BREATH_MS);
      }
      assert.equal((await call("DELETE", `/${id}`)).http, 204);
    }
  })();
  // Reported by `stop`, once the faults are over.
  working.catch(() => {});

  /** Each change must have exactly one webhook id, however often it was requested or delivered. */
  async function check() {
    const isWaiting = async () => (await services.db.pendingJob.count({ where: { name: "webhook" } })) > 0;
    await until("every webhook has arrived", 150, async () => !(await isWaiting()));
    const distinct = new Map(receiver.messages.map((message) => [message.webhookId, message]));
    const byAccount = Map.groupBy(distinct.values(), ({ data }) => data.id);
    assert(ids.length > 0, "Billing did nothing");
    for (const id of ids) {
      const heard = (byAccount.get(id) ?? []).toSorted((a, b) => a.timestamp.localeCompare(b.timestamp));
      const story = heard.map(({ type, data }) => `${type} ${data.entitlements ?? ""}`);
      assert.deepEqual(story, STORY, `The webhooks of ${id}`);
    }
    return {
      customers: ids.length,
      webhooks: distinct.size,
      webhooksSentTwice: receiver.messages.length - distinct.size,
    };
  }

  return { check, stop: () => ((running = false), working) };
}
