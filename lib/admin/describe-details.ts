import { duration, type Translator } from "#lib/i18n/translator";
import type { AuditEvent } from "#lib/model/event";
import { isUuid } from "#lib/platform/uuid";
import type { Names } from "./event-names.ts";

type Key = Parameters<Translator["has"]>[0];
type Value = string | number | boolean;

/** For each of these details, the group of texts that has words for its values. */
const VOCABULARIES: Record<string, string> = {
  action: "site.actions",
  role: "site.roles",
  from: "site.roles",
  to: "site.roles",
  level: "site.levels",
  factorTypes: "site.methods",
  settings: "admin.siteSettings",
  changed: "admin.accountFields",
  cause: "admin.stoppedBy",
};

/** The start of an id is enough to find it in the export. */
export const shortId = (id: string) => id.slice(0, 8);

/**
 * next-intl reads a key that runs past a text as an index into its letters. So a key counts only if its parent is a
 * group of texts.
 */
function textAt(t: Translator, group: string | undefined, name: Value, values = {}): string | undefined {
  const texts: unknown = group && t.has(group as Key) && t.raw(group as Key);
  if (!texts || typeof texts !== "object" || !Object.hasOwn(texts, String(name))) return undefined;
  const key = `${group}.${name}` as Key;
  return typeof t.raw(key) === "string" ? t(key, values) : undefined;
}

/** "By mai@example.com", for an event's or a tombstone's `by`. */
export function describeActor(t: Translator, by: string, names: Names, keyName?: unknown): string {
  if (by.startsWith("api:")) {
    const keyId = by.replace("api:", "");
    return t("admin.audit.byApiKey", { name: String(keyName ?? names.get(keyId) ?? shortId(keyId)) });
  }
  const who = names.get(by);
  if (who) return t("admin.audit.by", { who });
  if (isUuid(by)) return t("admin.audit.byDeleted", { id: shortId(by) });
  return textAt(t, "admin.actors", by) ?? t("admin.audit.by", { who: by });
}

/**
 * An event's details as phrases. The wording is under `admin.details.<name>`: either one text with `{value}`, or a
 * text for each value. A detail with no text is shown under its own name, so nothing recorded is hidden.
 */
export function describeDetails(t: Translator, details: AuditEvent["details"], names: Names): string[] {
  function wordsFor(name: string, value: Value): string | number {
    if (typeof value === "number") return /seconds$/i.test(name) ? duration(t, Math.abs(value)) : value;
    if (typeof value === "boolean") return t(value ? "admin.yes" : "admin.no");
    if (!isUuid(value)) return textAt(t, VOCABULARIES[name], value) ?? value;
    return names.get(value) ?? textAt(t, "admin.gone", name, { id: shortId(value) }) ?? shortId(value);
  }

  function phrase(name: string, recorded: Value): string {
    if (name === "by") return describeActor(t, String(recorded), names, details.keyName);
    const value = wordsFor(name, recorded);
    return (
      textAt(t, `admin.details.${name}`, recorded) ??
      textAt(t, "admin.details", name, { value, sign: Math.sign(Number(recorded)) }) ??
      `${spelledOut(name)}: ${value}`
    );
  }

  // A name that is recorded beside an id is shown in the place of that id, and not a second time.
  const shown = {
    ...details,
    siteName: undefined,
    ...(String(details.by).startsWith("api:") && { keyName: undefined }),
  };
  return Object.entries<(typeof details)[string]>(shown).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => phrase(name, value)),
  );
}

/** "Trusted device", from `trustedDevice`. */
function spelledOut(name: string): string {
  const words = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
