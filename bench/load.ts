import { Agent, request, type IncomingMessage } from "node:http";
import { brotliDecompressSync, gunzipSync } from "node:zlib";

export interface Call {
  url: string;
  headers: Record<string, string>;
  /** Makes it a POST. */
  body?: string | Buffer;
  isRight(answer: Answer): boolean;
}

export interface Answer {
  status: number;
  text: string;
  /** The body's size as it was sent. */
  bytes: number;
  cookies: string[];
  location?: string;
}

export interface Timing {
  perSecond: number;
  p50Ms: number;
  p95Ms: number;
}

export const CLIENTS = 32;

const agent = new Agent({ keepAlive: true, timeout: 4000 });

/** Throws unless the answer is the right one. Load goes to this machine alone. */
export function send({ url, headers, body, isRight }: Call): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const { port, pathname, search } = new URL(url);
    const options = {
      host: "127.0.0.1",
      port,
      path: pathname + search,
      method: body ? "POST" : "GET",
      headers,
      agent,
    };
    const outgoing = request(options, (response) => {
      const chunks: Buffer[] = [];
      response.on("data", (chunk: Buffer) => chunks.push(chunk));
      response.on("end", () => {
        const answer = toAnswer(response, Buffer.concat(chunks));
        if (isRight(answer)) resolve(answer);
        else
          reject(
            new Error(
              `Wrong answer from ${pathname}: ${answer.status} ${answer.location ?? answer.text.slice(0, 300)}`,
            ),
          );
      });
    });
    outgoing.on("error", reject).end(body);
  });
}

/** Unpacks a body only if it is read: the load shares its cores with what it measures. */
function toAnswer({ statusCode = 0, headers }: IncomingMessage, body: Buffer): Answer {
  const unpack = { br: brotliDecompressSync, gzip: gunzipSync }[headers["content-encoding"] ?? ""];
  let text: string | undefined;
  return {
    status: statusCode,
    get text() {
      return (text ??= (unpack?.(body) ?? body).toString());
    },
    bytes: body.length,
    cookies: headers["set-cookie"] ?? [],
    location: headers.location,
  };
}

export async function inParallel<Item, Result>(
  items: Item[],
  clients: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const client = async () => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: clients }, client));
  return results;
}

export const measure = (calls: Call[], clients = CLIENTS) => timeEach(calls, send, clients);

/** Each client takes up its next item as soon as its last is done. */
export async function timeEach<Item>(
  items: Item[],
  work: (item: Item) => Promise<unknown>,
  clients = CLIENTS,
): Promise<Timing> {
  const start = performance.now();
  const times = await inParallel(items, clients, async (item) => {
    const begun = performance.now();
    await work(item);
    return performance.now() - begun;
  });
  const perSecond = Math.round((items.length * 10_000) / (performance.now() - start)) / 10;
  return { perSecond, p50Ms: quantile(times, 0.5), p95Ms: quantile(times, 0.95) };
}

export function quantile(values: number[], share: number, decimals = 1): number {
  const value = values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? NaN;
  return Number(value.toFixed(decimals));
}

function medianOf<Figures extends object>(rounds: Figures[]): Figures {
  const names = Object.keys(rounds[0] ?? {}) as (keyof Figures)[];
  const median = (name: keyof Figures) =>
    quantile(
      rounds.map((round) => Number(round[name])),
      0.5,
    );
  return Object.fromEntries(names.map((name) => [name, median(name)])) as Figures;
}

type Medians<Contenders> = {
  [Name in keyof Contenders]: Contenders[Name] extends (() => Promise<infer Figures>) | undefined
    ? Figures
    : never;
};

/** Runs the contenders in turn, round after round, and gives each one's medians. A first round warms them up. */
export async function alternate<Contenders extends Record<string, () => Promise<object>>>(
  rounds: number,
  contenders: Contenders,
): Promise<Medians<Contenders>> {
  const entries = Object.entries(contenders);
  const figures = entries.map((): object[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, [, run]] of entries.entries()) figures[index]?.push(await run());
  }
  const medians = entries.map(([name], index) => [name, medianOf(figures[index]?.slice(1) ?? [])]);
  return Object.fromEntries(medians) as Medians<Contenders>;
}

export const ratio = (a: number, b: number) => Math.round((a / b) * 100) / 100;
