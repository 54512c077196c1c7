import { once } from "node:events";

// With an ordinary import, Next's bundler would mistake the worker's source text for the name of a file.
const threads = process.getBuiltinModule("node:worker_threads");

const ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

// Node's MD5 always runs on the calling thread, so the rounds run in a worker.
const ROUNDS_OF_MD5 = `
  const { hash } = process.getBuiltinModule("node:crypto");
  const { parentPort, workerData: { salt, rounds, password } } = process.getBuiltinModule("node:worker_threads");
  const block = Buffer.concat([hash("md5", salt + password, "buffer"), Buffer.from(password)]);
  for (let round = 0; round < rounds; round++) block.write(hash("md5", block, "latin1"), "latin1");
  parentPort.postMessage(block.toString("hex", 0, 16));`;

export const phpassRounds = (letter: string) => 2 ** ALPHABET.indexOf(letter);

/** The last 22 characters of a phpass hash, which WordPress used until version 6.8. */
export async function phpassDigest(password: string, salt: string, rounds: number): Promise<string> {
  const workerData = { salt, rounds, password };
  const worker = new threads.Worker(ROUNDS_OF_MD5, { eval: true, execArgv: [], workerData });
  const [hex] = (await once(worker, "message")) as [string];
  // Six bits to a character, lowest first.
  const bits = BigInt(`0x${Buffer.from(hex, "hex").reverse().toString("hex")}`);
  return Array.from({ length: 22 }, (_, place) => ALPHABET[Number((bits >> BigInt(6 * place)) & 63n)]).join(
    "",
  );
}
