import { getFormatter, getTranslations } from "next-intl/server";
import type { Context } from "#lib/model/context";
import type { Visit } from "#lib/model/session";
import { sitesEntered } from "#lib/provider/client-sessions";
import { liveSessions, trustedDevices } from "#lib/self-service/devices";
import type { FormAction } from "#lib/web/form-state";
import { Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { Item } from "@/components/ui/item";
import { Section } from "@/components/ui/page";

interface Props {
  ctx: Context;
  visit: Visit;
  /** Ends the session or trusted device that the form's `id` names. With no `id`, it ends them all. */
  end: FormAction;
}

export async function Sessions({ ctx, visit, end }: Props) {
  const [sessions, entered] = await Promise.all([
    liveSessions(ctx, visit),
    sitesEntered(ctx, visit.account.id),
  ]);
  const rows = sessions.map((session) => ({
    ...session,
    lastUsedAt: session.lastSeenAt,
    sites: entered.get(session.id),
  }));
  return <DeviceList kind="sessions" rows={rows} currentId={visit.session.id} end={end} />;
}

export async function TrustedDevices({ ctx, visit, end }: Props) {
  return <DeviceList kind="trusted" rows={await trustedDevices(ctx, visit)} end={end} />;
}

interface ListProps extends Pick<Props, "end"> {
  kind: "sessions" | "trusted";
  rows: { id: string; browser: string; place: string | null; lastUsedAt: Date; sites?: string[] }[];
  currentId?: string;
}

async function DeviceList({ kind, rows, currentId, end }: ListProps) {
  const [t, format] = await Promise.all([getTranslations(), getFormatter()]);
  return (
    <Section id={kind} title={t(`securityPage.${kind}.title`)}>
      <p>{t(`securityPage.${kind}.about`, { count: rows.length })}</p>
      {rows.length > 0 && (
        <ul className="ruled">
          {rows.map(({ id, browser, place, lastUsedAt, sites }) => {
            const label = browser || t("site.unknownBrowser");
            const lastUse = t("securityPage.lastUsed", { when: format.relativeTime(lastUsedAt) });
            const notes = [
              place ?? t("site.unknownPlace"),
              id === currentId ? t("securityPage.inUse") : lastUse,
            ];
            const remark = sites && t("provider.entered", { sites: format.list(sites) });
            return (
              <Item key={id} title={<strong>{label}</strong>} notes={notes} remark={remark}>
                {id === currentId ? (
                  <span className="badge good">{t("securityPage.sessions.current")}</span>
                ) : (
                  <Form action={end} values={{ id }} className="stack tight">
                    <Submit
                      className="button secondary compact"
                      aria-label={t(`securityPage.${kind}.endNamed`, { label })}
                    >
                      {t(`securityPage.${kind}.end`)}
                    </Submit>
                  </Form>
                )}
              </Item>
            );
          })}
        </ul>
      )}
      {rows.length > 0 && (
        <Form action={end} className="stack tight">
          {kind === "sessions" && <p className="small">{t("securityPage.sessions.copies")}</p>}
          <Submit className="button secondary compact">{t(`securityPage.${kind}.endAll`)}</Submit>
        </Form>
      )}
    </Section>
  );
}
