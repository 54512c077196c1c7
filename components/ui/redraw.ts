/*
 * The one way for a timer or a watcher to have the page drawn again.
 *
 * Never use `router.refresh()`: when its request fails, Next loads the whole page, and the browser shows its
 * error page. `navigator.onLine` is no guard, since it is true on a weak signal. A server action that fails
 * leaves the page alone, so we use one, and try it again until it works.
 */
import { redrawAction } from "#lib/web/redraw-action";
import { hasUnsentText } from "./unsent-text";
import { callAction, isAnswerOutstanding } from "./use-submission";

const RETRY_MS = 2500;

let isRedrawing = false;

export async function redraw(): Promise<void> {
  if (isRedrawing) return;
  isRedrawing = true;
  const url = location.href;
  try {
    while (location.href === url && !(await tryRedraw()))
      await new Promise((done) => setTimeout(done, RETRY_MS));
  } finally {
    isRedrawing = false;
  }
}

/** Returns false if the redraw must be tried again. */
async function tryRedraw(): Promise<boolean> {
  if (isAnswerOutstanding()) return false;
  const { tone, fault } = await callAction(redrawAction, new FormData());
  // After a deploy only a reload can update the page. The site has just answered, so that is safe to try.
  if (fault === "outdated" && ![...document.forms].some(hasUnsentText)) location.reload();
  return tone !== "error" || fault === "outdated";
}
