import { getLocale, getTimeZone } from "next-intl/server";
import { formatMoment } from "#lib/i18n/format-moment";
import { LocalMoment } from "./local-moment";

interface Props {
  at: Date | number;
  withSeconds?: boolean;
  dayOnly?: boolean;
}

/** A date and time with the name of its zone. That is the reader's zone, or the paper's if there is no JavaScript. */
export async function Moment({ at, withSeconds, dayOnly }: Props) {
  const [locale, timeZone] = await Promise.all([getLocale(), getTimeZone()]);
  const moment = { at: Number(at), locale, withSeconds };
  const inPaper = formatMoment({ ...moment, timeZone });
  return <LocalMoment moment={moment} inPaper={inPaper} dayOnly={dayOnly} />;
}

/** Fills the `<when></when>` of a message with a date, in the reader's time zone. */
export const onDay = (at: Date) => ({ when: () => <Moment at={at} dayOnly /> });
