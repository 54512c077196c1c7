import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { UnreadableFile } from "../entry.ts";

/** Enough of a file to find its header in. */
const HEAD_LENGTH = 256 * 1024;

/** By their first bytes, in hex. */
const NOT_TEXT: [RegExp, string][] = [
  [/^(504b0304|d0cf11e0)/, "is a spreadsheet or a ZIP archive. Unpack it, or save it as CSV."],
  [/^(fffe0000|0000feff)/, "is in UTF-32. Save it as UTF-8."],
];

/** Reads the first chunks, and gives them together with the whole, which can still be read from its start. */
async function peek<Chunk extends { length: number }>(source: AsyncIterable<Chunk>, length: number) {
  const iterator = source[Symbol.asyncIterator]();
  const first: Chunk[] = [];
  for (let taken = 0; taken < length;) {
    const { done, value } = await iterator.next();
    if (done) break;
    first.push(value);
    taken += value.length;
  }
  async function* whole() {
    try {
      yield* first;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { first, whole: whole() };
}

async function peekBytes(source: AsyncIterable<Buffer>) {
  const { first, whole } = await peek(source, 4);
  return { magic: Buffer.concat(first).toString("hex", 0, 4), bytes: whole };
}

/** UTF-16 shows in its byte-order mark, or else in the zero byte of a Latin letter. */
function encodingOf(magic: string): string {
  if (/^(fffe|..00)/.test(magic)) return "utf-16le";
  return /^(feff|00)/.test(magic) ? "utf-16be" : "utf-8";
}

/**
 * A legacy code page is read as UTF-8 too. Its accented letters become U+FFFD, which is reported
 * where it matters: in an e-mail address, a name or an id.
 */
async function* decode(source: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const { magic, bytes } = await peekBytes(source);
  if (magic.startsWith("1f8b")) {
    // An error on the way reaches whoever reads the last stream.
    return yield* decodePlain(await peekBytes(pipeline(bytes, createGunzip(), () => {})));
  }
  yield* decodePlain({ magic, bytes });
}

async function* decodePlain({ magic, bytes }: Awaited<ReturnType<typeof peekBytes>>) {
  const refusal = NOT_TEXT.find(([start]) => start.test(magic));
  if (refusal) throw new UnreadableFile(`it ${refusal[1]}`);
  const decoder = new TextDecoder(encodingOf(magic));
  for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

export interface Text {
  head: string;
  /** All of it, the head included. */
  chunks: AsyncIterable<string>;
}

/** A file's text, unzipped and decoded. It is read once, so a pipe will do. */
export async function openText(path: string, onBytes: (count: number) => void): Promise<Text> {
  async function* counted() {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      onBytes(chunk.length);
      yield chunk;
    }
  }
  const { first, whole } = await peek(decode(counted()), HEAD_LENGTH);
  return { head: first.join(""), chunks: whole };
}
