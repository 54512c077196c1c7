import type { SendResult } from "#lib/model/senders";

export type Failure = Exclude<SendResult, "sent">;

/**
 * A service's refusal, as a code for the log. The service's own words are left out, because they quote the recipient.
 */
export class Refused extends Error {
  override name = "Refused";
  readonly code: string;
  readonly result: Failure;

  constructor(code: string, result: Failure = "failed") {
    super("The service refused the message");
    this.code = code;
    this.result = result;
  }
}
