// The success page moves on by itself after two seconds. A test would either wait for that or race against
// it, so here the page's timer is held. It fires as soon as the test calls `page.waitForURL` or `movingOn`.

const RELEASE_EVERY_MS = 40;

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
    return id;
  };
  window.clearTimeout = (id) => (held.delete(id), clear(id));
  window.releaseRedirect = () => held.forEach((callback, id) => (clearTimeout(id), callback()));
}

/** Lets a success page move on at once, until `arrival` has settled. */
export function movingOn(page, arrival) {
  // The page may be between two documents, in which case the next try will do.
  const release = () => page.evaluate(() => window.releaseRedirect?.()).catch(() => {});
  const releasing = setInterval(release, RELEASE_EVERY_MS);
  return arrival.finally(() => clearInterval(releasing));
}

function moveOnWhileWaiting(page) {
  const waitForURL = page.waitForURL.bind(page);
  page.waitForURL = (...args) => movingOn(page, waitForURL(...args));
}

export async function holdRedirects(context) {
  await context.addInitScript(holdTimer);
  context.on("console", (line) => line.text().startsWith("SLOW:") && console.log(line.text()));
  context.pages().forEach(moveOnWhileWaiting);
  context.on("page", moveOnWhileWaiting);
  return context;
}
