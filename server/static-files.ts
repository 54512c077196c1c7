// Scripts, styles, fonts and pictures are compressed once, and served from memory without Next.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { IncomingMessage, RequestListener } from "node:http";
import path from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import Negotiator from "negotiator";
import type { Services } from "#lib/model/context";
import type { Config } from "#lib/platform/config";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import type { ServedFile } from "#lib/theme/files";
import { setFileHeaders } from "./headers.ts";
import { isGetOrHead } from "./request.ts";

const TYPES: Record<string, string> = {
  ".js": "application/javascript; charset=UTF-8",
  ".css": "text/css; charset=UTF-8",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};
/** The best first. */
const ENCODINGS = ["br", "gzip"] as const;
type Encoding = (typeof ENCODINGS)[number];
const PACK = { br: brotliCompressSync, gzip: (body: Buffer) => gzipSync(body, { level: 9 }) };

interface StaticFile {
  type: string;
  plain: Buffer;
  packed: Partial<Record<Encoding, Buffer>>;
}

function builtFiles(root: string) {
  const folder = path.join(root, ".next/static");
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => path.extname(name) in TYPES)
    .map((name) => ({
      url: `/_next/static/${name.replaceAll(path.sep, "/")}`,
      file: path.join(folder, name),
    }));
}

export function compressStaticFiles(root: string): void {
  for (const { file } of builtFiles(root)) {
    if (file.endsWith(".woff2")) continue;
    for (const encoding of ENCODINGS)
      writeFileSync(`${file}.${encoding}`, PACK[encoding](readFileSync(file)));
  }
}

function load(file: string): StaticFile {
  const packed = ENCODINGS.filter((encoding) => existsSync(`${file}.${encoding}`));
  return {
    type: TYPES[path.extname(file)] ?? "",
    plain: readFileSync(file),
    packed: Object.fromEntries(packed.map((encoding) => [encoding, readFileSync(`${file}.${encoding}`)])),
  };
}

export function withBuiltFiles(config: Config, next: RequestListener, root = PROJECT_ROOT): RequestListener {
  return serveFiles(config, new Map(builtFiles(root).map(({ url, file }) => [url, load(file)])), next);
}

export function withThemeFiles({ config, theme }: Services, next: RequestListener): RequestListener {
  const { tab, phone } = theme.icon;
  const named: [string, ServedFile][] = [
    // Browsers, and the approver's service worker, ask for an icon by these names whatever a page says.
    ["/favicon.ico", phone[0]],
    ["/icon.svg", tab],
    ["/approver-192.png", phone[0]],
    ["/approver-512.png", phone[0]],
    ...theme.files.map((file): [string, ServedFile] => [file.path, file]),
  ];
  const files = named.map(([url, { type, body }]): [string, StaticFile] => {
    const isText = /css|svg/.test(type);
    return [url, { type, plain: body, packed: isText ? { br: PACK.br(body), gzip: PACK.gzip(body) } : {} }];
  });
  return serveFiles(config, new Map(files), next);
}

export function acceptedEncoding(request: IncomingMessage): Encoding | undefined {
  if (!request.headers["accept-encoding"]) return undefined;
  const accepted = new Negotiator(request).encodings([...ENCODINGS]);
  return ENCODINGS.find((encoding) => accepted.includes(encoding));
}

function serveFiles(config: Config, files: Map<string, StaticFile>, next: RequestListener): RequestListener {
  return (request, response) => {
    const [url = "", query] = request.url?.split("?") ?? [];
    const file = isGetOrHead(request) ? files.get(url) : undefined;
    if (!file) return next(request, response);

    const encoding = acceptedEncoding(request);
    const packed = encoding && file.packed[encoding];
    // A built file has its content's hash in its name. A theme's file has it in its query.
    const isVersioned = url.startsWith("/_next/") || query !== undefined;
    setFileHeaders(config, response, file.type);
    response.writeHead(200, {
      "content-type": file.type,
      "content-length": (packed ?? file.plain).length,
      "cache-control": isVersioned ? "public, max-age=31536000, immutable" : "no-cache",
      vary: "Accept-Encoding",
      ...(packed && { "content-encoding": encoding }),
    });
    response.end(packed ?? file.plain);
  };
}
