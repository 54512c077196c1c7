import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  emailAddress,
  maskEmail,
  normaliseEmail,
  readableEmail,
  vouchedEmail,
} from "#lib/accounts/email-address";

const SPELLINGS = {
  "mai.tran@example.test": [
    " Mai.Tran@Example.TEST\n",
    "ｍａｉ．ｔｒａｎ＠ｅｘａｍｐｌｅ。ｔｅｓｔ",
    "\u202amai.tran\u200b@exam\u00adple.test\ufe0f\u202c\u00a0",
    "Mai. Tran @ example. test",
    "mai.tran@example.test. ",
    "mai.tran@example.test;",
    "MAİ.TRAN@example.test",
    "<mai.tran@example.test>",
    '"Trần, Mai" <Mai.Tran@example.test>,',
    "Mai <mailto:mai.tran@example.test>",
    "mailto:mai.tran%40example.test?subject=Hello",
    "“mai.tran@example.test”.",
    "'mai.tran@example.test'",
    "(mai.tran@example.test)",
  ],
  "mai@xn--bcher-kva.example": [
    "mai@bücher.example",
    "MAI@BÜCHER.example.",
    "mai@bu\u0308cher.example",
    "mai@XN--BCHER-KVA.example",
    "mai@xn—bcher-kva.example",
  ],
  "mai@xn--strae-oqa.example": ["mai@straße.example"],
  "mai@xn--e1afmkfd.xn--p1ai": ["mai@Пример.РФ"],
  "o'brien-le+news@example.test": ["O’Brien–Le+news@example.test"],
};

describe.each(Object.entries(SPELLINGS))("%s", (stored, spellings) => {
  test.each(spellings)("may be spelt %j", (typed) => {
    expect(emailAddress.parse(typed)).toBe(stored);
    expect(normaliseEmail(typed)).toBe(stored);
  });
});

test.each([
  "",
  "mai",
  "mai@",
  "@example.test",
  "mai..tran@example.test",
  ".mai@example.test",
  "mai.@example.test",
  "mai tran@example.test",
  "mai@@example.test",
  "mai@gmail",
  "mai@example,test",
  "mai@example..test",
  "mai@example.c",
  "mai@-example.test",
  "mai@192.0.2.1",
  "mai@bücher.example/inbox",
  "trần@example.test",
  "mai@example.test, lan@example.test",
  "Mai <mai@example.test>, Lan <lan@example.test>",
  "mai@example.test\r\nBcc: lan@example.test",
  `${"m".repeat(65)}@example.test`,
  `mai@${"a.".repeat(125)}test`,
])("no mail can reach %j", (typed) => {
  expect(emailAddress.safeParse(typed).success).toBe(false);
});

test("every address that the first release could store is looked up as it is", () => {
  const stored = fc.stringMatching(
    /^[a-z0-9.!#$%&'*+/=?^_`{|}~-]{1,20}@(xn--)?[a-z0-9]{1,8}(\.[a-z0-9]{1,4}){0,3}$/,
  );
  fc.assert(
    fc.property(stored, (address) => {
      expect(normaliseEmail(` ${address.toUpperCase()} `)).toBe(address);
      expect(vouchedEmail.parse(address)).toBe(address);
    }),
  );
});

test("an accepted address is its own spelling, whatever was typed", () => {
  const piece = fc.constantFrom("mai", "ü", "İ", ".", " ", "’", "—", "<", ">", "\u200b", "。", "ß", "\ud800");
  const part = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(part, part, part, (before, inside, after) => {
      const accepted = emailAddress.safeParse(`${before}mai@x${inside}x.test${after}`).data;
      if (accepted) expect(emailAddress.parse(readableEmail(accepted))).toBe(accepted);
    }),
  );
});

test("an address is shown as its owner writes it", () => {
  expect(readableEmail("mai@xn--bcher-kva.example")).toBe("mai@bücher.example");
  expect(maskEmail("mai@xn--bcher-kva.example")).toBe("m•••@bücher.example");
  expect(maskEmail("mai@example.test")).toBe("m•••@example.test");
});
