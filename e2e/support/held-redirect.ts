// The success page moves on by itself after two seconds. A test would either wait for that or race against
// it, so here the page's timer is held. It fires as soon as the test calls `page.waitForURL` or `movingOn`.

/** Pages that hold the timer, and pages that a test is waiting to see move on. */
const [holding, awaited] = [new WeakSet(), new WeakSet()];

/** Runs in every page, before its own scripts. Catches the timer of components/mfa/auto-continue.tsx. */
function holdTimer() {
  const { setTimeout: set, clearTimeout: clear } = window;
  const held = new Map();
  window.setTimeout = (callback, delay, ...rest) => {
    if (delay !== 2000 || !String(callback).includes("location.replace"))
      return set(callback, delay, ...rest);
    // A test that waits in some other way still passes, slowly and with a hint.
    const id = set(
      () => (console.log("SLOW: leave the success page with waitForURL or movingOn"), callback()),
      9000,
    );
    held.set(id, callback);
    console.debug("HELD");
    return id;
  };
  window.clearTimeout = (id) => (held.delete(id), clear(id));
  window.releaseRedirect = () => held.forEach((callback, id) => (clearTimeout(id), callback()));
}

function releaseIfAwaited(page) {
  if (!awaited.has(page) || !holding.delete(page)) return;
  // This fails if the page has moved on already.
  page.evaluate(() => window.releaseRedirect?.()).catch(() => {});
}

/** Lets a success page move on at once, until `arrival` has settled. */
export function movingOn(page, arrival) {
  awaited.add(page);
  releaseIfAwaited(page);
  return arrival.finally(() => awaited.delete(page));
}

function moveOnWhileWaiting(page) {
  const waitForURL = page.waitForURL.bind(page);
  page.waitForURL = (...args) => movingOn(page, waitForURL(...args));
  page.on("console", (line) => {
    if (line.text().startsWith("SLOW:")) console.log(line.text());
    if (line.text() !== "HELD") return;
    holding.add(page);
    releaseIfAwaited(page);
  });
}

export async function holdRedirects(context) {
  await context.addInitScript(holdTimer);
  context.pages().forEach(moveOnWhileWaiting);
  context.on("page", moveOnWhileWaiting);
  return context;
}
