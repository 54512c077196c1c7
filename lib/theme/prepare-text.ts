import { parse, TYPE, type MessageFormatElement } from "@formatjs/icu-messageformat-parser";
import { droppedPlaceholders, placeholderProblem, placeholdersIn } from "./placeholders.ts";

export type PreparedText = { message: string; dropped: string[] } | { problem: string };

/** Checks a theme's text against our English one, and writes it as a message that next-intl shows exactly. */
export function prepareText(text: string, english: string, direction: "ltr" | "rtl"): PreparedText {
  const ours = placeholdersIn(parse(english));
  // Unless our own text has tags, whatever looks like HTML is only text.
  const ignoreTag = !ours.some(({ type }) => type === TYPE.tag);
  let elements: MessageFormatElement[];
  try {
    elements = parse(text, { ignoreTag, captureLocation: true });
    for (const each of placeholdersIn(elements)) {
      // Throws for a number format that could not be used later.
      if (each.type === TYPE.number && typeof each.style === "object")
        new Intl.NumberFormat("en", each.style?.parsedOptions);
    }
  } catch (fault) {
    return { problem: syntaxProblem(fault as SyntaxFault) };
  }
  const problem = placeholderProblem(elements, ours);
  if (problem) return { problem };
  const message = print(elements, { source: text, isolates: direction === "rtl", isInPlural: false });
  return { message, dropped: droppedPlaceholders(placeholdersIn(elements), ours) };
}

type SyntaxFault = Error & { location?: { start: { offset: number } } };

/** The parser's messages are codes such as EXPECT_ARGUMENT_CLOSING_BRACE. */
function syntaxProblem({ message, location }: SyntaxFault): string {
  const where = location ? ` at character ${location.start.offset + 1}` : "";
  return `broken syntax${where} (${message.toLowerCase().replaceAll("_", " ")})`;
}

interface Printing {
  source: string;
  /** Whether each value is to keep its own direction, so that an e-mail address reads left to right in Arabic. */
  isolates: boolean;
  isInPlural: boolean;
}

const FIRST_STRONG_ISOLATE = "\u2068";
const POP_ISOLATE = "\u2069";
/** A phone would copy the invisible marks along with these. Digits and URLs keep their order without them. */
const NEVER_ISOLATED = ["code", "cancel", "url"];

function print(elements: MessageFormatElement[], printing: Printing): string {
  return elements.map((element) => printElement(element, printing)).join("");
}

function printElement(element: MessageFormatElement, printing: Printing): string {
  switch (element.type) {
    case TYPE.literal:
      return quote(element.value, printing.isInPlural);
    case TYPE.argument:
      return printing.isolates && !NEVER_ISOLATED.includes(element.value)
        ? `${FIRST_STRONG_ISOLATE}{${element.value}}${POP_ISOLATE}`
        : `{${element.value}}`;
    case TYPE.tag:
      return `<${element.value}>${print(element.children, printing)}</${element.value}>`;
    case TYPE.select:
    case TYPE.plural: {
      const isInPlural = element.type === TYPE.plural;
      const kind = isInPlural
        ? `${element.pluralType === "ordinal" ? "selectordinal" : "plural"}, offset:${element.offset}`
        : "select,";
      const branches = Object.entries(element.options).map(
        ([form, { value }]) => `${form} {${print(value, { ...printing, isInPlural })}}`,
      );
      return `{${element.value}, ${kind} ${branches.join(" ")}}`;
    }
    default:
      return printing.source.slice(element.location?.start.offset, element.location?.end.offset);
  }
}

/** In a message an apostrophe is written twice, and signs that have a meaning stand between apostrophes. */
function quote(text: string, isInPlural: boolean): string {
  const signs = isInPlural ? /[{}<#][{}<#']*/g : /[{}<][{}<']*/g;
  return text.replaceAll("'", "''").replace(signs, "'$&'");
}
