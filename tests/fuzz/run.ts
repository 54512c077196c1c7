// `npm run test:fuzz [-- COUNT [SEED]]`: gives each parser inputs of the largest size that can reach it, and
// prints the CPU time of the slowest. It fails if any takes over a microsecond a byte, or over its own limit.
import * as fc from "fast-check";
import { repetitiveText } from "./inputs.ts";
import { PARSERS } from "./parsers.ts";

const MOST_MS_PER_BYTE = 0.001;
/** Below this, the time is noise. */
const ALWAYS_FINE_MS = 5;

const [numRuns = 500, seed = 1] = process.argv.slice(2).map(Number);

async function cpuMs(work) {
  const start = process.threadCpuUsage();
  await work();
  const { user, system } = process.threadCpuUsage(start);
  return (user + system) / 1000;
}

for (const [name, { pieces, bytes, read, msPerByte = MOST_MS_PER_BYTE }] of Object.entries(PARSERS)) {
  let slowest = { ms: 0 };
  for (const input of await fc.sample(repetitiveText(pieces, bytes), { numRuns, seed })) {
    const measure = () => cpuMs(() => read(String(input)));
    if ((await measure()) <= slowest.ms) continue;
    const [, median] = [await measure(), await measure(), await measure()].sort((a, b) => a - b);
    if (median > slowest.ms) slowest = { ms: median, input };
  }
  const isSlow = slowest.ms > Math.max(ALWAYS_FINE_MS, bytes * msPerByte);
  console.log(`${isSlow ? "SLOW" : "ok  "} ${slowest.ms.toFixed(1).padStart(7)} ms  ${name}, ${bytes} bytes`);
  if (isSlow) console.log(fc.stringify(slowest.input).slice(0, 1000));
  if (isSlow) process.exitCode = 1;
}
