export interface Finding {
  /** "warning" works, but probably not as meant. "skipped" is not configured, or could not be reached. */
  status: "ok" | "warning" | "failed" | "skipped";
  /** One line: what was found and, unless all is well, how to mend it. */
  message: string;
}

const finding = (status: Finding["status"]) => (message: string) => ({ status, message }) satisfies Finding;

export const ok = finding("ok");
export const warning = finding("warning");
export const failed = finding("failed");
export const skipped = finding("skipped");

/** The code or message of a fault's deepest cause, on one line. */
export function reasonOf(fault: unknown): string {
  if (fault instanceof Response) return `HTTP ${fault.status}`;
  if (!(fault instanceof Error)) return "no reason given";
  if (fault.cause instanceof Error || fault.cause instanceof Response) return reasonOf(fault.cause);
  const reason = fault.message || ((fault as NodeJS.ErrnoException).code ?? fault.name);
  return reason
    .replace(/[\s\p{C}]+/gu, " ")
    .trim()
    .slice(0, 200);
}

/** A refused certificate gets advice of its own, because checking the host and the port would not help. */
export const adviceFor = (fault: unknown, otherwise: string) =>
  /certificate/i.test(reasonOf(fault))
    ? "Its certificate must be in date and name that host. Give an authority of your own in NODE_EXTRA_CA_CERTS."
    : otherwise;
