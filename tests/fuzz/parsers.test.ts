import * as fc from "fast-check";
import { expect, test } from "vitest";
import { normaliseUnicode } from "#lib/platform/unicode";
import { countWork } from "./count-work.ts";
import { repetitiveText } from "./inputs.ts";
import { checkForm, formField, PARSERS } from "./parsers.ts";

const MOST_STEPS_PER_BYTE = 80;
const SLICE_BYTES = 16_000;

test.each(Object.entries(PARSERS))("%s is read without a fault, in bounded work", async (_name, parser) => {
  const bytes = Math.min(parser.bytes, SLICE_BYTES);
  const isBounded = fc.asyncProperty(repetitiveText(parser.pieces, bytes), async (input) => {
    const text = String(input);
    const steps = await countWork(() => parser.read(text));
    expect(steps / Math.max(bytes, Buffer.byteLength(text))).toBeLessThan(MOST_STEPS_PER_BYTE);
  });
  await fc.assert(isBounded, { numRuns: 60 });
});

test("a form that names its action 1,200 times is refused before its argument is read", async () => {
  const body = [
    formField("$ACTION_REF_1").repeat(1200),
    formField("$ACTION_1:0", '{"id":"ab","bound":"$@1"}'),
    formField("$ACTION_1:1", JSON.stringify([Array(60_000).fill(0)])),
    "--b--\r\n",
  ].join("");
  let refusal;
  expect(await countWork(async () => (refusal = await checkForm(body)))).toBe(0);
  expect(refusal.outcome).toBe("INVALID_FORMAT");
});

test("text that people write is normalised as the language's own function would", () => {
  const text = fc.string({
    unit: fc.constantFrom(..."ae ệｶﾞ\u0301\u0323\u0302"),
    maxLength: 250,
    size: "max",
  });
  const agrees = fc.property(text, fc.constantFrom("NFC", "NFKC", "NFKD"), (typed, form) => {
    expect(normaliseUnicode(typed, form)).toBe(typed.normalize(form));
  });
  fc.assert(agrees);
});
