// Compares the placeholders of a theme's text with those of our English text, which are what the code fills in.
import { TYPE, type MessageFormatElement } from "@formatjs/icu-messageformat-parser";

export type Placeholder = Exclude<MessageFormatElement, { type: TYPE.literal | TYPE.pound }>;

/** Without these the reader would not get the code or the link that the text is there to give. */
const ESSENTIAL = ["{code}", "{cancel}", "{url}", "<link>", "<links>"];
/** These are numbers even where the English text does not count with them. */
const NUMBERS = /^(count|left|limit|value|min|max|seconds|minutes|digits|\w*length)$/i;
const PLURAL_FORM = /^(zero|one|two|few|many|other|=\d+)$/;

/** Every element of a text, however deep in its plurals and tags. */
function everyElement(elements: MessageFormatElement[]): MessageFormatElement[] {
  return elements.flatMap((element) => {
    const branches = "options" in element ? Object.values(element.options).flatMap(({ value }) => value) : [];
    return [element, ...everyElement("children" in element ? element.children : branches)];
  });
}

export const placeholdersIn = (elements: MessageFormatElement[]) =>
  everyElement(elements).filter(
    (each): each is Placeholder => ![TYPE.literal, TYPE.pound].includes(each.type),
  );

/** As a translator writes it: "{paper}" or "<link>". */
const spelling = ({ type, value }: Placeholder) => (type === TYPE.tag ? `<${value}>` : `{${value}}`);

const isCounting = ({ type }: Placeholder) => type === TYPE.plural || type === TYPE.number;

/** The placeholders of the English text that the theme's text does not use. */
export function droppedPlaceholders(theirs: Placeholder[], ours: Placeholder[]): string[] {
  const used = new Set(theirs.map(spelling));
  return [...new Set(ours.map(spelling))].filter((name) => !used.has(name));
}

/** Why the text could not be filled in, or null if it can. */
export function placeholderProblem(text: MessageFormatElement[], ours: Placeholder[]): string | null {
  const theirs = placeholdersIn(text);
  for (const placeholder of theirs) {
    const problem = problemWith(placeholder, ours);
    if (problem) return problem;
  }
  const words = everyElement(text).flatMap((each) => (each.type === TYPE.literal ? each.value : []));
  const quoted = ours.map(spelling).find((name) => words.some((part) => part.includes(name)));
  if (quoted) return `a straight apostrophe turns ${quoted} into plain text; write ’ or '' instead`;
  const essential = droppedPlaceholders(theirs, ours).find((name) => ESSENTIAL.includes(name));
  return essential ? `the placeholder ${essential} is missing, and readers need it` : null;
}

function problemWith(placeholder: Placeholder, ours: Placeholder[]): string | null {
  const name = spelling(placeholder);
  const originals = ours.filter((each) => spelling(each) === name);
  if (originals.length === 0) {
    const known = [...new Set(ours.map(spelling))].join(", ") || "none";
    return `${name} is not a placeholder of this text, which has ${known}`;
  }
  const isDate = placeholder.type === TYPE.date || placeholder.type === TYPE.time;
  if (isDate && !originals.some(({ type }) => type === placeholder.type)) return `${name} is not a date`;
  if (isCounting(placeholder) && !originals.some(isCounting) && !NUMBERS.test(placeholder.value)) {
    return `${name} is not a number`;
  }
  const forms = placeholder.type === TYPE.plural ? Object.keys(placeholder.options) : [];
  const unknownForm = forms.find((form) => !PLURAL_FORM.test(form));
  return unknownForm ? `"${unknownForm}" is not a plural form; use zero, one, two, few, many or other` : null;
}
