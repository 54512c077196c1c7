import { createHash } from "node:crypto";
import path from "node:path";
import { refuseFile, type ThemeFolder } from "./folder.ts";

/** The only kinds of file that are served from a theme. */
export const MEDIA_TYPES: Record<string, string> = {
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".webp": "image/webp",
  ".woff2": "font/woff2",
  ".woff": "font/woff",
  ".ttf": "font/ttf",
  ".otf": "font/otf",
};

/** A file that is read at start and served from memory. */
export interface ServedFile {
  path: string;
  /** The path with a hash of the content, so that a browser may keep the file for good. */
  url: string;
  type: string;
  body: Buffer;
}

export interface Image extends ServedFile {
  /** As a web app manifest writes it: "512x512", or "any" for an SVG. */
  sizes: string;
}

export function servedFile(urlPath: string, body: Buffer): ServedFile {
  const version = createHash("sha256").update(body).digest("base64url").slice(0, 10);
  const type = MEDIA_TYPES[path.extname(urlPath).toLowerCase()] ?? "application/octet-stream";
  return { path: urlPath, url: `${urlPath}?v=${version}`, type, body };
}

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const PNG_SIGNATURE = "89504e470d0a1a0a";
const PNG_HEADER_BYTES = 24;

export function servedImage(urlPath: string, body: Buffer): Image {
  const sizes = urlPath.endsWith(".png") ? `${body.readUInt32BE(16)}x${body.readUInt32BE(20)}` : "any";
  return { ...servedFile(urlPath, body), sizes };
}

/** The theme's `NAME.svg` and `NAME.png`, in that order, as far as it has them. */
export function readImages(folder: ThemeFolder, name: string): Image[] {
  return ["svg", "png"].flatMap((format) => {
    const file = folder.find(`${name}.${format}`);
    if (!file) return [];
    const body = folder.readBytes(file);
    const svg = format === "svg" ? folder.readText(file) : null;
    const isWhatItSays =
      svg !== null
        ? svg.includes("<svg")
        : body.length >= PNG_HEADER_BYTES && body.toString("hex", 0, 8) === PNG_SIGNATURE;
    if (!isWhatItSays) refuseFile(file, `it does not hold an image in ${format.toUpperCase()} format`);
    // An SVG that was copied out of a web page often lacks this, because HTML does not need it.
    if (svg && !svg.includes(SVG_NAMESPACE)) {
      folder.remarks.push(`Browsers cannot show ${file}. Add xmlns="${SVG_NAMESPACE}" to its <svg> tag.`);
    }
    return servedImage(`/theme/${name}.${format}`, body);
  });
}
