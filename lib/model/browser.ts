import Bowser from "bowser";
import QuickLRU from "quick-lru";

// Readers share a few hundred user agents, and parsing one tries dozens of patterns.
const parsed = new QuickLRU<string, string>({ maxSize: 500 });

/** "Firefox · Windows": family and system with no versions, so that an update is no change. Empty if unknown. */
export function browserOf(userAgent: string): string {
  if (!userAgent) return "";
  const browser = parsed.get(userAgent) ?? parse(userAgent);
  parsed.set(userAgent, browser);
  return browser;
}

/** What a phone or tablet calls its system when it asks for the desktop site, and the other way round. */
const DESKTOP_GUISES: Record<string, string[]> = { Android: ["Linux", "Chrome OS"], iOS: ["macOS"] };

function isGuiseOf(mobile: string, desktop: string): boolean {
  const [[name, system = ""], [otherName, otherSystem = ""]] = [mobile.split(" · "), desktop.split(" · ")];
  // Every browser on iOS may pass itself off as Safari.
  const keepsName = name === otherName || (system === "iOS" && otherName === "Safari");
  return keepsName && (DESKTOP_GUISES[system]?.includes(otherSystem) ?? false);
}

/** Whether two results of `browserOf` can come from the same browser. */
export const isSameBrowser = (a: string, b: string) => a === b || isGuiseOf(a, b) || isGuiseOf(b, a);

function parse(userAgent: string): string {
  const parser = Bowser.getParser(userAgent, true);
  // For an agent it does not know, Bowser echoes the header, which a client could fill with anything.
  const known = (name: string) => (Object.values(Bowser.BROWSER_MAP).includes(name) ? name : "");
  return [known(parser.getBrowserName()), parser.getOSName()].filter(Boolean).join(" · ");
}
