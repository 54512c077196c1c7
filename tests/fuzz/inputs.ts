import * as fc from "fast-check";

/**
 * Slow parsers are slow on repetition, which random text never has. So an input is a few parts, each a short
 * text that stands once or is repeated until it fills its share of the size.
 */
export function repetitiveText(pieces, bytes) {
  const unit = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 })
    .map((all) => all.join(""));
  const part = fc.record({ unit, isRepeated: fc.boolean() });
  return fc.array(part, { minLength: 1, maxLength: 5 }).map((parts) => {
    const share = bytes / Math.max(1, parts.filter(({ isRepeated }) => isRepeated).length);
    const times = ({ unit, isRepeated }) => (isRepeated ? Math.floor(share / Buffer.byteLength(unit)) : 1);
    const text = parts.map((each) => each.unit.repeat(times(each))).join("");
    return Object.assign(new String(text), { [fc.toStringMethod]: () => JSON.stringify(parts) });
  });
}
