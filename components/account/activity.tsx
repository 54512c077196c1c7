import { getTranslations } from "next-intl/server";
import { eventsOf } from "#lib/audit/history";
import { browserOf } from "#lib/model/browser";
import type { Context } from "#lib/model/context";
import { RISK_REASONS } from "#lib/model/risk";
import { Item } from "@/components/ui/item";
import { Moment } from "@/components/ui/moment";
import { Section } from "@/components/ui/page";

const SHOWN = 12;

export async function Activity({ ctx, accountId }: { ctx: Context; accountId: string }) {
  const t = await getTranslations();
  const events = await eventsOf(ctx.db, accountId, SHOWN);
  const items = events
    .toReversed()
    .map(async ({ sequence, outcome, factorType, userAgent, ip, timestamp, details }) => {
      const method = details.pass ? t("site.helpDeskPass") : factorType && t(`site.methods.${factorType}`);
      const title = [t(`events.${outcome}`), method].filter(Boolean).join(": ");
      const reasons = RISK_REASONS.filter((reason) => [details.reasons].flat().includes(reason));
      // If staff did it, their browser and place are not shown to the account's owner.
      const whence = details.by ? [] : [browserOf(userAgent), ip && (await ctx.locate(ip))?.name];
      const notes = [<Moment key="at" at={timestamp} />, ...whence];
      const remark = reasons.map((each) => t(`site.risks.${each}`)).join(" ");
      return <Item key={sequence} title={title} notes={notes} remark={remark} />;
    });
  return (
    <Section id="activity" title={t("securityPage.activity.title")}>
      <p>{t("securityPage.activity.about", { contact: ctx.config.SUPPORT_CONTACT })}</p>
      <ul className="ruled">{await Promise.all(items)}</ul>
    </Section>
  );
}
