// The rules for what describes a reader. The accounts API and the import both follow them.
import { z } from "zod";

export const MAX_NAME_LENGTH = 200;
/** OpenID Connect allows a `sub` of this length, and an external id can become one. */
const MAX_EXTERNAL_ID_LENGTH = 255;

/** Control characters, halves of a character, and marks that turn the text around them backwards. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202E\u2066-\u2069]/u;

const oneLine = (maxLength: number) =>
  z
    .string()
    .trim()
    .min(1)
    .max(maxLength)
    .refine((text) => !UNPRINTABLE.test(text), {
      error: "must be one line of text, with no control characters",
    });

export const personName = oneLine(MAX_NAME_LENGTH);

export const externalId = oneLine(MAX_EXTERNAL_ID_LENGTH);
