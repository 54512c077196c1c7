import type { Keys } from "#lib/platform/keys";

/** Tells another site that a session has ended. The trigger on client_sessions writes this name. */
export const LOGOUT_JOB = "client-logout";

export interface JobDraft {
  /** A key of `Services.jobHandlers`. */
  name: string;
  /** Stored in the clear: seal anything personal. */
  data: object;
  /** For a job that is about an e-mail address, so that deleting or leaving that address can find it. */
  recipientHash?: string;
  runAt?: number;
}

export interface Job {
  name: string;
  accountId: string | null;
  data: unknown;
}

/** Finds the rows about an e-mail address or phone number by index, without storing it in the clear. */
export const hashRecipient = (keys: Keys, recipient: string) => keys.hash("recipient", recipient);
