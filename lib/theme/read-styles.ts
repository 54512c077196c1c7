import path from "node:path";
import { unescape } from "node:querystring";
import postcss, { CssSyntaxError, type Root } from "postcss";
import { MEDIA_TYPES, servedFile, type ServedFile } from "./files.ts";
import { refuseFile, type ThemeFolder } from "./folder.ts";
import type { Look } from "./look.ts";
import { readLook } from "./read-look.ts";

export interface Styles {
  look: Look;
  css: string;
  /** The fonts and pictures that the style sheet names. No other file in the folder is served. */
  files: ServedFile[];
}

const URL_FUNCTION = /url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)/gi;

export function readStyles(folder: ThemeFolder, file: string): Styles {
  const sheet = parseSheet(file, folder.readText(file));
  const files: ServedFile[] = [];
  const noteBlocked = (what: string) =>
    folder.remarks.push(
      `${file} asks for ${what}, which is not loaded. Put what it holds in the theme's folder.`,
    );

  sheet.walkComments((comment) => void comment.remove());
  sheet.walkAtRules(/^(import|charset)$/i, (rule) => {
    if (rule.name.toLowerCase() === "import") noteBlocked(rule.params);
    rule.remove();
  });
  sheet.walkDecls((declaration) => {
    declaration.value = declaration.value.replace(
      URL_FUNCTION,
      (whole, ...spellings: (string | undefined)[]) => {
        const url = spellings[0] ?? spellings[1] ?? spellings[2] ?? "";
        if (/^(data:|#)/i.test(url)) return whole;
        if (/^([a-z]+:|\/\/)/i.test(url)) {
          // The Content-Security-Policy stops the browser from fetching it.
          noteBlocked(url);
          return whole;
        }
        const served = readNamedFile(folder, file, url);
        if (served) files.push(served);
        return served ? `url("${served.url}")` : whole;
      },
    );
  });
  return { look: readLook(file, sheet, folder.remarks), css: sheet.toString(), files };
}

function parseSheet(file: string, css: string): Root {
  try {
    return postcss.parse(css, { map: false });
  } catch (fault) {
    if (!(fault instanceof CssSyntaxError)) throw fault;
    return refuseFile(file, `line ${fault.line}: ${fault.reason}`);
  }
}

/** Null for a format that is not served, such as the .eot that font shops still list first. */
function readNamedFile(folder: ThemeFolder, sheetFile: string, url: string): ServedFile | null {
  const name = path.posix.join(unescape(url.replace(/[?#].*/, "")).replace(/^\/(theme\/)?/, ""));
  if (name.split(/[/\\]/).includes("..")) refuseFile(sheetFile, `url(${url}) is outside the theme's folder`);
  if (!Object.hasOwn(MEDIA_TYPES, path.extname(name).toLowerCase())) {
    folder.remarks.push(`${sheetFile} names ${name}, which is not a kind of font or picture that is served.`);
    return null;
  }
  const urlPath = `/theme/${name.split("/").map(encodeURIComponent).join("/")}`;
  return servedFile(urlPath, folder.readBytes(path.join(folder.root, name)));
}
