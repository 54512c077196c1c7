import { randomUUID } from "node:crypto";
import { Timer, type TimerProps } from "./timer";

/** A `Timer` that restarts each time the server draws it, even from the same number of seconds, as after a resend. */
export function Countdown(props: TimerProps) {
  return <Timer key={randomUUID()} {...props} />;
}
