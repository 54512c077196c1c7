"use client";

import { useEffect, useState } from "react";
import { redraw } from "./redraw";

export interface TimerProps {
  seconds: number;
  /** With `{time}` where the time left goes. */
  text: string;
  /** "seconds" is a bare number; "clock" is 4:59. */
  format?: "seconds" | "clock";
  /** If set, the timer restarts from this many seconds each time that it reaches zero. */
  period?: number;
  /** If true, the server draws the page again when the timer reaches zero. */
  refresh?: boolean;
  className?: string;
}

const LEAP_MS = 5000;

/** Counts down. Because its role is "timer", a screen reader reads it only when asked, not every second. */
export function Timer({ seconds, text, format = "clock", period, refresh, className }: TimerProps) {
  const [elapsed, setElapsed] = useState(0);
  useEffect(() => {
    // We measure elapsed time. Ticks stop while a phone shows another app, and the device's clock can be set.
    const start = performance.now();
    let clockLead = Date.now() - start;
    const timer = setInterval(() => {
      const now = performance.now();
      setElapsed(Math.floor((now - start) / 1000));
      // Either the device has slept, which elapsed time may leave out, or its clock was set forward.
      // Only the server can tell which.
      if (Date.now() - now > clockLead + LEAP_MS) void redraw();
      clockLead = Date.now() - now;
    }, 250);
    return () => clearInterval(timer);
  }, []);

  const over = elapsed - seconds;
  const left = over < 0 ? -over : period ? period - (over % period) : 0;
  const timesOver = over < 0 ? 0 : 1 + Math.floor(over / (period ?? Infinity));
  useEffect(() => {
    if (refresh && timesOver > 0) void redraw();
  }, [refresh, timesOver]);

  const time =
    format === "seconds" ? String(left) : `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  return (
    <span role="timer" className={className}>
      {text.replace("{time}", time)}
    </span>
  );
}
