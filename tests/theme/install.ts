import { rmSync } from "node:fs";
import { onTestFinished } from "vitest";
import { BUILT_IN_WORDING, installWording } from "#lib/i18n/wording";
import { loadConfig } from "#lib/platform/config";
import { loadTheme } from "#lib/theme/theme";
import { writeTheme } from "../support/theme.ts";

/** A theme folder that lasts as long as the test. */
export function themeFolder(files) {
  const folder = writeTheme(files);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Loads a theme as a start does, and puts the built-in wording back after the test. */
export async function install(files, env = {}) {
  const config = loadConfig({ THEME_DIR: themeFolder(files), ...env });
  const theme = await loadTheme(config);
  installWording(theme.wording);
  onTestFinished(() => installWording(BUILT_IN_WORDING));
  return { config, theme };
}
