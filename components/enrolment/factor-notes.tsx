import { maskEmail } from "#lib/accounts/email-address";
import { openSecret } from "#lib/accounts/factors";
import { maskPhone } from "#lib/mfa/factors/sms-code";
import type { Account, Factor } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import { onDay } from "@/components/ui/moment";
import type { getTranslations } from "next-intl/server";
import { factorLabel } from "./factor-label";
import { describeKey } from "./key-notes";

type Translate = Awaited<ReturnType<typeof getTranslations<never>>>;

/** What tells this factor from the account's others, besides its label. Those that do not apply are left out. */
export function factorNotes(t: Translate, { keys }: Services, account: Account, factor: Factor) {
  const { type, name, createdAt, lastUsedAt } = factor;
  const kind = t(`site.methods.${type}`);
  return [
    factorLabel(t, factor) !== kind && kind,
    name && describeKey(t, factor)?.maker,
    type === "SMS" && <bdi dir="ltr">{maskPhone(openSecret(keys, factor))}</bdi>,
    type === "EMAIL" && <bdi dir="ltr">{maskEmail(account.email)}</bdi>,
    t.rich("enrolment.held.added", onDay(createdAt)),
    lastUsedAt ? t.rich("enrolment.held.used", onDay(lastUsedAt)) : t("enrolment.held.neverUsed"),
  ].filter(Boolean);
}
