"use client";

import { createContext, use, type ReactNode } from "react";
import { formatMoment, type Moment } from "#lib/i18n/format-moment";
import { useInBrowser } from "./use-in-browser";

interface Props {
  moment: Moment;
  inPaper: ReturnType<typeof formatMoment>;
  dayOnly?: boolean;
}

const KeepsPaperZone = createContext(false);

/** Every time inside it is shown in the paper's zone, whatever the browser's is. */
export const InPaperZone = ({ children }: { children: ReactNode }) => (
  <KeepsPaperZone value>{children}</KeepsPaperZone>
);

/** Only the browser knows the reader's time zone, so the time is in the paper's zone until scripts have loaded. */
export function LocalMoment({ moment, inPaper, dayOnly }: Props) {
  const keepsPaperZone = use(KeepsPaperZone);
  const { date, time } = useInBrowser() && !keepsPaperZone ? formatMoment(moment) : inPaper;
  return (
    <time dateTime={new Date(moment.at).toISOString()}>
      <span className="unbroken">{date}</span>
      {!dayOnly && (
        <>
          , <span className="unbroken">{time}</span>
        </>
      )}
    </time>
  );
}
