import { getTranslations } from "next-intl/server";
import { liveSessionsOf } from "#lib/admin/live-sessions";
import type { Delivery } from "#lib/delivery/deliveries";
import { recoveryCodesLeft } from "#lib/mfa/factors/recovery-code";
import type { Account, Profile } from "#lib/model/account";
import type { Context } from "#lib/model/context";
import { activeOfType } from "#lib/model/holdings";
import { Moment } from "@/components/ui/moment";

const SESSIONS_SHOWN = 10;

/** Names and dates only: an admin has no need of a phone number or a key. */
export async function FactorList({ profile }: { profile: Profile }) {
  const t = await getTranslations();
  const factors = profile.factors.filter(({ status }) => status !== "pending");
  if (factors.length === 0) return <p>{t("admin.factors.empty")}</p>;
  const count = recoveryCodesLeft(activeOfType(profile, "RECOVERY_CODE"));
  return (
    <ul className="ruled">
      {factors.map(({ id, type, name, status, lastUsedAt }) => (
        <li key={id}>
          <strong>{t(`site.methods.${type}`)}</strong>
          {name && ": "}
          <bdi>{name}</bdi>{" "}
          {(status === "suspended" || status === "disabled") && (
            <span className="badge bad">{t(`admin.factors.${status}`)}</span>
          )}
          <p className="small">
            {type === "RECOVERY_CODE" && `${t("admin.factors.left", { count })} · `}
            <LastUse at={lastUsedAt} />
          </p>
        </li>
      ))}
    </ul>
  );
}

export async function SessionList({ ctx, account }: { ctx: Context; account: Account }) {
  const { sessions, trustedDevices } = await liveSessionsOf(ctx, account);
  const t = await getTranslations();
  return (
    <>
      <p>{t("admin.sessions.counts", { sessions: sessions.length, trustedDevices })}</p>
      {sessions.length > 0 && (
        <ul className="ruled">
          {sessions.slice(0, SESSIONS_SHOWN).map(({ id, browser, place, state, lastSeenAt }) => (
            <li key={id}>
              <strong>{browser || t("site.unknownBrowser")}</strong> {place}{" "}
              {state === "partial" && <span className="badge">{t("admin.sessions.partial")}</span>}
              <p className="small">
                <LastUse at={lastSeenAt} />
              </p>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

export async function DeliveryList({ deliveries }: { deliveries: Delivery[] }) {
  const t = await getTranslations("admin.deliveries");
  if (deliveries.length === 0) return <p>{t("empty")}</p>;
  const nameOf = ({ channel, kind }: Delivery) => {
    const key = `kinds.${kind}` as "kinds.code";
    return t.has(key) ? t(key) : t(`channels.${channel}`);
  };
  return (
    <ul className="ruled">
      {deliveries.map((delivery, index) => (
        <li key={index}>
          <strong>{nameOf(delivery)}</strong>{" "}
          <span className={`badge ${delivery.result === "sent" ? "good" : "bad"}`}>
            {t(`results.${delivery.result}`)}
          </span>
          <p className="small">
            <Moment at={delivery.at} />
          </p>
        </li>
      ))}
    </ul>
  );
}

async function LastUse({ at }: { at: Date | null }) {
  const t = await getTranslations("admin");
  return at ? t.rich("lastUsed", { when: () => <Moment at={at} /> }) : t("neverUsed");
}
