import { existsSync, statfsSync } from "node:fs";
import path from "node:path";

const FRUGAL = [
  // With no graphics card, Chromium would emulate one.
  "--disable-gpu",
  "--disable-software-rasterizer",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Together, the rest save about a quarter of Chromium's CPU time. Fewer processes send each other fewer messages.
  "--in-process-gpu",
  // This also keeps a tab's frame when it goes to the next page, instead of building a new one.
  "--enable-features=NetworkServiceInProcess2,RenderDocument:level/subframe",
  // A test leaves a page before optimising its scripts or collecting its garbage could pay off.
  "--js-flags=--no-maglev --no-turbofan --no-flush-bytecode --single-threaded-gc --min-semi-space-size=32 --initial-old-space-size=256",
];

/** Whether Chromium can share memory through /dev/shm, which is quicker than /tmp but often tiny in a container. */
function hasRoomInMemory() {
  const { bavail = 0, bsize = 0 } = existsSync("/dev/shm") ? statfsSync("/dev/shm") : {};
  return bavail * bsize > 2 ** 30;
}

/** CHROMIUM_PATH, else a Chromium on PATH, else the one that ships in an npm package (Linux only). */
export async function browserOptions() {
  const { CHROMIUM_PATH, PATH = "" } = process.env;
  // The headless shell draws no window of its own, and so takes far less CPU.
  const onPath = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => PATH.split(path.delimiter).map((folder) => path.join(folder, name)))
    .find((file) => existsSync(file));
  const installed = CHROMIUM_PATH === "bundled" ? undefined : (CHROMIUM_PATH ?? onPath);
  const ignoreDefaultArgs = hasRoomInMemory() ? ["--disable-dev-shm-usage"] : [];
  if (installed) return { executablePath: installed, args: FRUGAL, ignoreDefaultArgs };
  if (process.platform !== "linux") return { channel: "chrome", args: FRUGAL };

  // This makes the package unpack the system libraries and fonts that a bare machine lacks.
  process.env.AWS_EXECUTION_ENV = "AWS_Lambda_nodejs24.x";
  const { default: chromium } = await import("@sparticuz/chromium");
  return { executablePath: await chromium.executablePath(), args: FRUGAL };
}
