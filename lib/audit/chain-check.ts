import type { Account } from "#lib/model/account";
import type { Keys } from "#lib/platform/keys";
import { chainStart, hashEvent, linkAfter } from "./chain.ts";
import type { StoredEvent } from "./history.ts";

export type ChainedAccount = Pick<Account, "id" | "auditCount" | "auditHead" | "auditAnchor">;
export type ChainedEvent = StoredEvent & { id: bigint; hash: string };

export interface Break {
  userId: string;
  /** The position of the first event that is not as it was written. */
  sequence: number;
  kind: "edited" | "removed" | "reordered" | "inserted" | "newest-removed" | "false-prune";
  /** The row that stands in that position, if one does. */
  rowId?: bigint;
}

/** Follows one account's chain an event at a time, in order of sequence, and keeps its first break. */
export function checkChain(keys: Keys, account: ChainedAccount) {
  const start = chainStart(keys, account);
  let { sequence, link } = start ?? { sequence: 0, link: "" };
  let lastRowId = 0n;
  let found: Break | null = start ? null : breakAtNext("false-prune");

  function breakAtNext(kind: Break["kind"], rowId?: bigint): Break {
    return { userId: account.id, sequence: sequence + 1, kind, rowId };
  }

  const belongsNext = (event: ChainedEvent) => hashEvent(keys, link, sequence + 1, event) === event.hash;

  function judge(event: ChainedEvent): Break | null {
    if (event.sequence <= sequence) return { ...breakAtNext("inserted", event.id), sequence: event.sequence };
    if (event.sequence > sequence + 1) return breakAtNext(belongsNext(event) ? "reordered" : "removed");
    if (!belongsNext(event)) {
      return breakAtNext(event.sequence > account.auditCount ? "inserted" : "edited", event.id);
    }
    // No hash covers the row's id, but lists are sorted by it, so an account's ids must rise with its sequence.
    return event.id > lastRowId ? null : breakAtNext("reordered", event.id);
  }

  return {
    /** False from the first break on. */
    add(event: ChainedEvent): boolean {
      // An event that looked edited or removed may turn up later, unchanged. Then it was only reordered.
      if (found && found.kind !== "inserted" && belongsNext(event)) found.kind = "reordered";
      found ??= judge(event);
      if (found) return false;
      [sequence, link, lastRowId] = [event.sequence, linkAfter(keys, event.hash), event.id];
      return true;
    },
    /** Call this after the last event has been added. */
    finish(): Break | null {
      const isWhole = sequence === account.auditCount && link === account.auditHead;
      return found ?? (isWhole ? null : breakAtNext("newest-removed"));
    },
  };
}
