import { readFileSync } from "node:fs";
import path from "node:path";
import { MESSAGES } from "#lib/i18n/catalogue";
import { lineageOf, type Locale } from "#lib/i18n/locales";
import type { Wording } from "#lib/i18n/wording";
import { refuseSetting } from "#lib/platform/operator-error";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import type { Settings } from "#lib/platform/settings";
import { readImages, servedFile, servedImage, type Image, type ServedFile } from "./files.ts";
import { ThemeFolder } from "./folder.ts";
import { BUILT_IN_LOOK, cssVariables, type Look } from "./look.ts";
import type { TextFile } from "./read-texts.ts";

/** How the site looks and speaks: what THEME_DIR gives, and the built-in for the rest. */
export interface Theme {
  look: Look;
  styleSheet: ServedFile;
  /** Without a logo, the paper's name is set in type. Many mail apps show no SVG, so mail prefers a PNG. */
  logo: { light: Image; dark?: Image; mail: Image } | null;
  /** For a browser's tab, and for a phone's home screen and notifications. */
  icon: { tab: Image; phone: [Image, ...Image[]] };
  /** Everything that is served. */
  files: ServedFile[];
  wording: Wording;
  textFiles: TextFile[];
  /** What is odd in the theme's folder but does no harm, one sentence each. */
  remarks: string[];
}

/** Reads and checks the whole theme. Nothing in its folder is read again while the site runs. */
export async function loadTheme(settings: Pick<Settings, "THEME_DIR" | "LANGUAGES">): Promise<Theme> {
  const folder = settings.THEME_DIR ? new ThemeFolder(settings.THEME_DIR) : null;
  const images = (name: string) => (folder ? readImages(folder, name) : []);
  const [logos, darkLogos, icons] = [images("logo"), images("logo-dark"), images("icon")];
  const sheetFile = folder?.find("theme.css");
  // The parsers are loaded only for a site that has a theme.
  const styles =
    folder && sheetFile ? (await import("./read-styles.ts")).readStyles(folder, sheetFile) : null;
  const textFiles = folder ? (await import("./read-texts.ts")).readTextFiles(folder) : [];
  folder?.remarkOnUnusedFiles();

  const look = styles?.look ?? BUILT_IN_LOOK;
  const styleSheet = servedFile("/theme/theme.css", Buffer.from((styles?.css ?? "") + cssVariables(look)));
  const icon: Theme["icon"] = icons[0] ? { tab: icons[0], phone: [icons[1] ?? icons[0]] } : builtInIcon();
  return {
    look,
    styleSheet,
    logo: logos[0] ? { light: logos[0], dark: darkLogos[0], mail: logos[1] ?? logos[0] } : null,
    icon,
    files: [...(styles?.files ?? []), styleSheet, ...logos, ...darkLogos, icon.tab, ...icon.phone],
    wording: {
      languages: offeredLanguages(settings.LANGUAGES, textFiles),
      texts: new Map(textFiles.map(({ locale, messages }) => [locale, messages])),
    },
    textFiles,
    remarks: folder?.remarks ?? [],
  };
}

function builtInIcon(): Theme["icon"] {
  const image = (name: string) =>
    servedImage(`/${name}`, readFileSync(path.join(PROJECT_ROOT, "public", name)));
  return { tab: image("icon.svg"), phone: [image("approver-192.png"), image("approver-512.png")] };
}

function offeredLanguages(chosen: Locale[] = [], textFiles: TextFile[]): Wording["languages"] {
  const available = [...Object.keys(MESSAGES), ...textFiles.map(({ locale }) => locale)];
  const lacking = chosen.find((locale) => !lineageOf(locale).some((each) => available.includes(each)));
  if (lacking) refuseSetting(`LANGUAGES offers ${lacking}, but THEME_DIR has no messages/${lacking}.json`);
  return [...new Set(chosen.length > 0 ? chosen : available)] as Wording["languages"];
}
