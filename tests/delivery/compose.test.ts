import { expect, test } from "vitest";
import { layOutMail } from "#lib/delivery/mail-layout";
import { loadConfig } from "#lib/platform/config";

const config = loadConfig({});
const { html } = layOutMail({ config, locale: "vi" }, "mai@example.test", {
  subject: "Mã của bạn",
  opening: ["Xin chào"],
  link: { label: "Mở", path: "/reset-password?token=a&b=<c>" },
  closing: [],
});

test("a mail fits a phone's screen", () => {
  expect(html).toContain('<meta name="viewport" content="width=device-width, initial-scale=1">');
});

test("a button has its address written out under it, as text", () => {
  const afterButton = html.split("Mở</a>")[1].replace(/<[^>]*>/g, "");
  expect(afterButton.trim()).toBe(`${config.APP_URL}/reset-password?token=a&#38;b=&#60;c&#62;`);
});

test("a mail is set in a font that has Vietnamese letters", () => {
  expect(/<body[^>]*font:\S+ ([^;"]*)/.exec(html)[1]).toMatch(/^'Times New Roman',/);
});
