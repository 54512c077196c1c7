import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, afterEach, describe, expect, onTestFinished, test } from "vitest";
import { inGsmAlphabet } from "#lib/delivery/gsm";
import { layOutMail } from "#lib/delivery/mail-layout";
import { readOutbox } from "#lib/delivery/outbox";
import { isPushService } from "#lib/delivery/push-services";
import { writerFor } from "#lib/delivery/templates/template";
import { MESSAGES } from "#lib/i18n/translator";
import { challenge } from "#lib/mfa/pipeline/challenge";
import { loadConfig } from "#lib/platform/config";
import { createSenders } from "../../server/senders.ts";
import { PHONE } from "../support/accounts.ts";
import { startMailServer } from "../support/mail-server.ts";
import { startPushService } from "../support/push-service.ts";
import { startTwilio } from "../support/twilio.ts";
import { useWorld } from "../support/world.ts";

const standIns = await Promise.all([
  startMailServer(),
  startTwilio(),
  startPushService(),
  startPushService(),
]);
const [smtp, twilio, pushService, unlisted] = standIns;
afterAll(() => Promise.all(standIns.map((standIn) => standIn.close())));

const PAPER_NAME = 'Báo <Ngày> & "Đêm"';
const world = useWorld({ PAPER_NAME, SMTP_URL: smtp.url, ...twilio.env, ...pushService.env });
const sendersWith = (settings) =>
  createSenders({ ...world.services, config: { ...world.services.config, ...settings } });
const senders = (fault) => sendersWith(fault === "hang" && { DELIVERY_TIMEOUT_SECONDS: 1 });

const ADDRESS = "reader@example.com";
const LETTER = { subject: "Mã của bạn", opening: ["<script>alert(1)</script>"], code: "012345", closing: [] };
const mail = (letter = LETTER) =>
  layOutMail(world.services.theme, writerFor(world.services.config, "vi"), ADDRESS, letter);
const SMS = { to: PHONE, body: "012345 là mã & của bạn\n\n@localhost #012345", validSeconds: 600 };
const push = (service = pushService) => ({
  subscription: service.subscribe(),
  payload: { title: "Là bạn?", body: "Mở" },
  validSeconds: 120,
});

describe("mail", () => {
  test("arrives as text and HTML, and text stays text", async () => {
    expect(await senders().mail(mail())).toBe("sent");
    const { text, html, ...envelope } = smtp.messages.at(-1);
    expect(envelope).toEqual({
      to: ADDRESS,
      from: { name: PAPER_NAME, address: "no-reply@localhost" },
      subject: "Mã của bạn",
    });
    expect(text).toContain("<script>alert(1)</script>\n\n012345");
    expect(html).toContain("012345");
    expect(html).not.toMatch(/<script|<Ngày/);
  });

  test("a line break in a subject adds no header", async () => {
    await senders().mail(mail({ ...LETTER, subject: "Hello\r\nX-Added: yes" }));
    expect(smtp.messages.at(-1).subject).toBe("Hello X-Added: yes");
  });

  test.each(["refuse", "hang"])("fails when the server is set to %s, and works again after", async (mode) => {
    smtp.mode = mode;
    expect(await senders(mode).mail(mail())).toBe("failed");
    smtp.mode = "accept";
    expect(await senders().mail(mail())).toBe("sent");
  });
});

describe("a mail server", () => {
  afterEach(() => void (smtp.rejects = null));

  test("that drips an answer for ever is left at the deadline", async () => {
    const hungUp = Promise.withResolvers();
    const server = createServer((socket) => {
      const drip = setInterval(() => socket.write("250-Please hold\r\n"), 5);
      socket.resume().on("error", () => {});
      socket.on("close", () => (clearInterval(drip), hungUp.resolve()));
      socket.write("220 Ready\r\n");
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const SMTP_URL = `smtp://127.0.0.1:${server.address().port}`;
    expect(await sendersWith({ SMTP_URL, DELIVERY_TIMEOUT_SECONDS: 0.2 }).mail(mail())).toBe("failed");
    await hungUp.promise;
  });

  test("is greeted with the site's own name", async () => {
    await sendersWith({ hostname: "news.example.com" }).mail(mail());
    expect(smtp.greetedAs).toBe("news.example.com");
  });

  test.each([
    ["550 5.1.1 <sender@example.com>: no such user", "gone"],
    ["556 5.1.10 That domain takes no mail", "gone"],
    ["550 Requested action not taken: mailbox unavailable", "gone"],
    ["450 4.2.0 Greylisted", "failed"],
    ["552 5.2.2 Mailbox full", "failed"],
    ["554 5.7.1 Relay access denied", "failed"],
    ["550 relay not permitted", "failed"],
    ["550 5.1.1 <no-reply@localhost>: Sender address rejected: User unknown", "failed"],
  ])("that answers %j has %s", async (reply, result) => {
    smtp.rejects = reply;
    expect(await senders().mail(mail())).toBe(result);
    expect(world.logs.at(-1)).toContain(`"SMTP_${reply.slice(0, 3)}`);
    expect(world.logs.at(-1)).not.toContain("@");
  });

  test.each([
    ["100%sure", "100%sure"],
    ["50%", "50%"],
    ["a%ffb", "a%ffb"],
    ["a%2Fb%25 c%", "a/b% c%"],
    ["m%E1%BA%ADt", "mật"],
  ])("gets the password written %j as %j", async (written, password) => {
    const server = await startMailServer({ password });
    onTestFinished(server.close);
    const { SMTP_URL } = loadConfig({ SMTP_URL: server.url.replace("//", `//me@example.com:${written}@`) });
    expect(await sendersWith({ SMTP_URL }).mail(mail())).toBe("sent");
  });

  test("is not mistaken for the user's name when the password holds a #", () => {
    expect(() => loadConfig({ SMTP_URL: "smtp://me:123#x@127.0.0.1" })).toThrow(/SMTP_URL must have/);
  });
});

describe("SMS", () => {
  test.each(Object.keys(MESSAGES))("in %s, a code is billed as one segment", async (locale) => {
    const account = await world.account({ also: [{ type: "SMS", secret: PHONE }] });
    const browser = await world.partial(account, { locale });
    const config = {
      ...browser.config,
      PAPER_NAME: "Báo Đời Sống – “Chủ nhật”",
      hostname: "tin.example.com.vn",
    };
    await challenge({ ...browser, config, senders: senders() }, "SMS");
    expect(twilio.messages.at(-1).text).toMatch(/^(?=.*Bao Doi Song)[\n -Z_a-z]{1,160}$/s);
  });

  test("a script that needs its own alphabet keeps it", () => {
    for (const text of ["012345 là mã 日报", "Café Zürich"]) expect(inGsmAlphabet(text)).toBe(text);
  });

  test("is posted as Twilio expects, valid for the code's life", async () => {
    expect(await senders().sms(SMS)).toBe("sent");
    expect(twilio.messages.at(-1)).toEqual({
      to: PHONE,
      text: "012345 la ma & cua ban\n\n@localhost #012345",
      validSeconds: 600,
    });
  });

  test.each([
    [[429], "sent", 2],
    [[429, 429], "failed", 2],
    [[[400, 21610]], "opted-out", 1],
    [[[400, 21614]], "gone", 1],
    [[[400, 21606]], "failed", 1],
    [[410], "failed", 1],
    [[500], "failed", 1],
    [["hang"], "failed", 1],
  ])("answered with %j, it has %s after %i requests", async (faults, result, requests) => {
    Object.assign(twilio, { faults: [...faults], requests: 0 });
    expect(await senders(faults[0]).sms(SMS)).toBe(result);
    expect(twilio.requests).toBe(requests);
  });

  test("fails under a wrong token", async () => {
    expect(await sendersWith({ TWILIO_AUTH_TOKEN: "wrong" }).sms(SMS)).toBe("failed");
  });
});

describe("Web Push", () => {
  test("is signed, encrypted for the phone, urgent, and lives as long as the prompt", async () => {
    const message = push();
    expect(await senders().push(message)).toBe("sent");
    expect(pushService.messages.at(-1)).toEqual({
      endpoint: message.subscription.endpoint,
      payload: JSON.stringify(message.payload),
      ttl: 120,
      urgency: "high",
    });
  });

  test.each([
    [404, "gone"],
    [410, "gone"],
    [429, "failed"],
    [500, "failed"],
    ["hang", "failed"],
  ])("answered with %s, it is %s", async (fault, result) => {
    Object.assign(pushService, { faults: [fault], requests: 0 });
    expect(await senders(fault).push(push())).toBe(result);
    expect(pushService.requests).toBe(1);
  });

  test("keeps one token for more than an hour, and renews it before it runs out", async () => {
    const sender = senders();
    pushService.tokens.clear();
    for (const [hours, tokens] of [
      [0, 1],
      [2, 1],
      [9, 2],
    ]) {
      world.advance(hours * 3600);
      await sender.push(push());
      expect(pushService.tokens.size).toBe(tokens);
    }
  });

  test("fails, and does not throw, for a subscription with broken keys", async () => {
    const message = push();
    message.subscription.keys.p256dh = "broken";
    expect(await senders().push(message)).toBe("failed");
  });

  test("makes no request to a service that is not listed", async () => {
    expect(await senders().push(push(unlisted))).toBe("gone");
    expect(unlisted.requests).toBe(0);
  });

  // The predicate alone: nothing is sent to any of these.
  test.each([
    ["https://fcm.googleapis.com/fcm/send/1", true],
    ["https://FCM.googleapis.com:443/1", true],
    ["https://web.push.apple.com/1", true],
    ["http://fcm.googleapis.com/1", false],
    ["https://fcm.googleapis.com:8443/1", false],
    ["https://fcm.googleapis.com.other.example/1", false],
    ["https://fcm.googleapis.com@other.example/1", false],
    ["https://user@fcm.googleapis.com/1", false],
    ["https://other.example/.push.apple.com", false],
    ["https://notpush.apple.com/1", false],
    ["https://127.0.0.1/1", false],
    ["no address", false],
  ])("by default, that %s is a push service is %s", (endpoint, expected) => {
    expect(isPushService(loadConfig({}), endpoint)).toBe(expected);
  });
});

test("a failure is logged by its status, without the recipient or the message", async () => {
  world.logs.length = 0;
  smtp.mode = "refuse";
  twilio.faults.push(500);
  await Promise.all([senders().mail(mail()), senders().sms(SMS)]);
  smtp.mode = "accept";
  expect(world.logs).toHaveLength(2);
  expect(world.logs.join()).toContain("HTTP_500");
  for (const secret of [ADDRESS, PHONE.slice(1), "012345"]) expect(world.logs.join()).not.toContain(secret);
});

test("with nothing configured, messages land sealed in local mode's outbox, and production has no channel", async () => {
  const nothing = { SMTP_URL: undefined, TWILIO_ACCOUNT_SID: undefined };
  expect(sendersWith({ ...nothing, mode: "production" })).toMatchObject({ mail: null, sms: null });

  await sendersWith(nothing).mail(mail());
  world.advance(1);
  await sendersWith(nothing).sms(SMS);
  expect(await readOutbox(world.services)).toMatchObject([{ to: PHONE, text: SMS.body }, { to: ADDRESS }]);
  expect(JSON.stringify(await world.services.db.outboxMessage.findMany())).not.toContain(ADDRESS);
});
