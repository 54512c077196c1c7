import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { PROJECT_ROOT } from "#lib/platform/project-root";

export const EXAMPLE_THEME = path.join(PROJECT_ROOT, "examples/theme");

/** Writes a theme into a new temporary folder, which the caller removes. An object is written as JSON. */
export function writeTheme(files) {
  const folder = mkdtempSync(path.join(tmpdir(), "presspass-theme-"));
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return folder;
}
