import { afterAll, expect, onTestFinished, test } from "vitest";
import { changeAccount } from "#lib/accounts/change";
import { MESSAGES } from "#lib/i18n/translator";
import { startWorker } from "#lib/jobs/worker";
import { verify } from "#lib/mfa/pipeline/verify";
import { ADDRESSES } from "../support/accounts.ts";
import { startMailServer } from "../support/mail-server.ts";
import { useWorld } from "../support/world.ts";

const smtp = await startMailServer();
afterAll(() => smtp.close());
const world = useWorld({ SMTP_URL: smtp.url });

const eventually = (read) => expect.poll(read, { timeout: 40_000 });
const notify = (browser, { id }, notice) => changeAccount(browser, id, (change) => change.notify(notice));

test.each(Object.keys(MESSAGES))(
  "in %s, every notice is whole and says what to do if it was not you",
  async (locale) => {
    const account = await world.account();
    await world.verified(account, { locale });
    await world.mailTo(account);
    const { notices, notYou, whomToAsk } = MESSAGES[locale].delivery;

    for (const [kind, { body }] of Object.entries(notices)) {
      await notify(world.browser(), account, {
        kind,
        factorType: "SMS",
        left: 2,
        role: "editor",
        reasons: ["denied-address"],
      });
      const { subject, text } = (await world.mailTo(account)).at(-1);
      expect(text).toContain(body.split("{")[0]);
      const isShutOut = kind === "account-suspended";
      expect(text.includes("/account/security")).toBe(!isShutOut);
      expect(text).toContain((isShutOut ? whomToAsk : notYou).replace("{contact}", "help@localhost"));
      expect(subject + text).not.toMatch(/[{}]|undefined|delivery\.|site\./);
    }
  },
);

test("a notice names the browser and place, unless they are an admin's", async () => {
  const account = await world.account();
  const browser = world.browser({ ip: ADDRESSES.london });
  for (const kind of ["new-device", "mfa-reset"]) await notify(browser, account, { kind });
  const [own, byAdmin] = await world.mailTo(account);
  expect(own.text).toMatch(/Chrome · Windows — .+, GB/);
  expect(byAdmin.text).not.toMatch(/Chrome|GB/);
});

test("a mail outage and a restart lose no notice, repeat none and hold up no verification", async () => {
  const { services } = world.runtime;
  const start = () => startWorker(world.runtime);
  const account = await world.account();
  const subjects = () => smtp.messages.map(({ subject }) => subject).sort();

  smtp.mode = "refuse";
  const first = start();
  await world.verified(account);
  await eventually(() => world.logs.join()).toContain("a job failed");
  await first.stop();

  // With no worker at all, and a mail server that would never answer.
  smtp.mode = "hang";
  const browser = { ...(await world.partial(account)), senders: services.senders };
  expect((await verify(browser, { factorType: "TOTP", answer: account.recoveryCodes[0] })).outcome).toBe(
    "SUCCESS",
  );
  expect(subjects()).toEqual([]);

  smtp.mode = "accept";
  world.advance(5);
  for (const worker of [start(), start()]) onTestFinished(() => worker.stop());
  await eventually(() => services.db.pendingJob.count()).toBe(0);
  const newDevice = "A new device signed in to The Daily Ledger";
  expect(subjects()).toEqual(["A backup code was used", newDevice, newDevice]);
});
