import { useInBrowser } from "./use-in-browser";

const VERIFICATION_PAGES = ["/verify-mfa", "/sign-in/confirm"];

/**
 * False if the reader came here by way of another page of this site, such as the one that replaces a lost
 * factor. They may have changed their mind on the way, so an interrupted form then waits for a press.
 */
export function useCameFromVerification(): boolean {
  if (!useInBrowser()) return false;
  // A form's redirect changes the page without loading a document, and leaves `referrer` as it was.
  const loadedAt = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
  if (new URL(loadedAt).pathname !== location.pathname) return false;
  // A single sign-on provider sends the reader back from its own site.
  const from = document.referrer ? new URL(document.referrer) : null;
  return (
    from?.origin !== location.origin || [...VERIFICATION_PAGES, location.pathname].includes(from.pathname)
  );
}
