// The success page moves on by itself after two seconds. A test would either wait for that or race against
// it, so here the page's timer is held: it fires as soon as the test calls `page.waitForURL`.

const RELEASE_EVERY_MS = 40;

/** Runs in every page, before its own scripts. Catches the timer of components/mfa/auto-continue.tsx. */
function holdTimer() {
  const { setTimeout: set, clearTimeout: clear } = window;
  const held = new Map();
  window.setTimeout = (callback, delay, ...rest) => {
    if (delay !== 2000 || !String(callback).includes("location.replace"))
      return set(callback, delay, ...rest);
    const id = set(() => (console.log("HELD-FALLBACK"), callback()), 9000);
    held.set(id, callback);
    return id;
  };
  window.clearTimeout = (id) => (held.delete(id), clear(id));
  window.releaseRedirect = () => held.forEach((callback, id) => (clearTimeout(id), callback()));
}

export async function holdRedirects(context) {
  await context.addInitScript(holdTimer);
  context.on("page", (page) => {
    page.on(
      "console",
      (line) =>
        line.text() === "HELD-FALLBACK" &&
        console.log("SLOW: call page.waitForURL to leave the success page"),
    );
    const waitForURL = page.waitForURL.bind(page);
    page.waitForURL = (...args) => {
      // The page may be between two documents, in which case the next try will do.
      const release = () => page.evaluate(() => window.releaseRedirect?.()).catch(() => {});
      const releasing = setInterval(release, RELEASE_EVERY_MS);
      return waitForURL(...args).finally(() => clearInterval(releasing));
    };
  });
  return context;
}
