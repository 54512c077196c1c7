import { getFormatter, getTranslations } from "next-intl/server";
import { PERIODS, type Bucket, type Period } from "#lib/admin/overview";
import { SERIES_NAMES, type Series } from "#lib/admin/series";
import { withQuery } from "#lib/model/paths";
import styles from "./charts.module.css";

const LABELS = {
  hour: { weekday: "short", hour: "numeric", minute: "2-digit" },
  day: { month: "short", day: "numeric" },
} as const;

type Labelled = Bucket & { label: string };

/**
 * A chart for each series, then the same figures as a table. On a shared scale, the many successes would make the
 * other bars too small to see.
 */
export async function EventCharts({ buckets, period }: { buckets: Bucket[]; period: Period }) {
  const [t, format] = await Promise.all([getTranslations("admin"), getFormatter()]);
  const { unit } = PERIODS[period];
  const labelled = buckets.map((bucket) => ({
    ...bucket,
    label: format.dateTime(bucket.startsAt, LABELS[unit]),
  }));
  return (
    <>
      <div className={styles.charts}>
        {SERIES_NAMES.map((series) => (
          <Chart key={series} series={series} buckets={labelled} unit={unit} />
        ))}
      </div>
      <details>
        <summary>{t("overview.asTable")}</summary>
        <div className="table-scroll" tabIndex={0} role="group" aria-label={t("overview.events")}>
          <table className={styles.figures}>
            <thead>
              <tr>
                <th scope="col">{t("columns.when")}</th>
                {SERIES_NAMES.map((series) => (
                  <th key={series} scope="col">
                    {t(`series.${series}`)}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {labelled.toReversed().map(({ label, counts }, index) => (
                <tr key={index}>
                  <th scope="row">{label}</th>
                  {SERIES_NAMES.map((series) => (
                    <td key={series}>{format.number(counts[series] ?? 0)}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </details>
    </>
  );
}

async function Chart({
  series,
  buckets,
  unit,
}: {
  series: Series;
  buckets: Labelled[];
  unit: "hour" | "day";
}) {
  const [t, format] = await Promise.all([getTranslations("admin"), getFormatter()]);
  const bars = buckets.map(({ label, counts }) => ({ label, count: counts[series] ?? 0 }));
  const total = bars.reduce((sum, { count }) => sum + count, 0);
  const peak = bars.reduce((highest, bar) => (bar.count >= highest.count ? bar : highest));
  const summary = total > 0 ? t(`overview.peak.${unit}`, peak) : t("overview.quiet");
  return (
    <figure className={styles.chart} data-series={series}>
      <figcaption>
        <a href={withQuery("/admin/audit", { event: series })}>{t(`series.${series}`)}</a>
        <strong>{format.number(total)}</strong>
        <span className="small">{summary}</span>
      </figcaption>
      <svg
        role="img"
        aria-label={`${t(`series.${series}`)}: ${summary}`}
        viewBox={`0 0 ${bars.length} 100`}
        preserveAspectRatio="none"
      >
        {bars.map(({ label, count }, index) => {
          // A bar is at least 2% high, so that it can be seen beside a tall bar.
          const height = Math.max(2, Math.round((100 * count) / peak.count));
          return (
            count > 0 && (
              <rect key={index} x={index + 0.12} y={100 - height} width={0.76} height={height}>
                <title>{`${label}: ${format.number(count)}`}</title>
              </rect>
            )
          );
        })}
      </svg>
      <p className={styles.axis} aria-hidden>
        <span>{bars.at(0)?.label}</span>
        <span>{bars.at(-1)?.label}</span>
      </p>
    </figure>
  );
}
