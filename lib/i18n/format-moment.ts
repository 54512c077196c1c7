export interface Moment {
  at: number;
  locale: string;
  /** The device's own, if left out. */
  timeZone?: string;
  withSeconds?: boolean;
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** Making a format costs far more than using it. Locales and zones are few, so all are kept. */
export function dateFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = JSON.stringify([locale, options]);
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, options);
  formats.set(key, format);
  return format;
}

/** The date and the time are formatted separately, because in Vietnamese a single format runs the two together. */
export function formatMoment({ at, locale, timeZone, withSeconds }: Moment): { date: string; time: string } {
  return {
    date: dateFormat(locale, { dateStyle: "medium", timeZone }).format(at),
    time: dateFormat(locale, {
      hour: "numeric",
      minute: "2-digit",
      second: withSeconds ? "2-digit" : undefined,
      timeZoneName: "short",
      timeZone,
    }).format(at),
  };
}
