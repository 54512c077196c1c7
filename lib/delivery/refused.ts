import type { SendResult } from "#lib/model/senders";

export type Failure = Exclude<SendResult, "sent">;

/** Carries a service's answer to the log as a code. Its own words are dropped: they quote the recipient. */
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
