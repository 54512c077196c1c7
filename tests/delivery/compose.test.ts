import { expect, test } from "vitest";
import { layOutMail } from "#lib/delivery/mail-layout";
import { writerFor } from "#lib/delivery/templates/template";
import { loadConfig } from "#lib/platform/config";
import { loadTheme } from "#lib/theme/theme";

const config = loadConfig({});
const { html } = layOutMail(await loadTheme(config), writerFor(config, "vi"), "mai@example.test", {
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
  const fonts = [...html.matchAll(/font:[^;"]*/g)].join();
  expect(fonts).toContain("'Times New Roman'");
  expect(fonts).not.toContain("Georgia");
});
