import { z } from "zod";
import type { Services } from "#lib/model/context";
import {
  AUDIT_OUTCOMES,
  BY_COMMAND,
  EVENT_GROUPS,
  type AuditOutcome,
  type EventGroup,
} from "#lib/model/event";
import { METHODS, type Method } from "#lib/model/factor-types";
import { ROLES, type Role } from "#lib/model/roles";
import { isUuid } from "#lib/platform/uuid";
import { lookUpAccount } from "./search.ts";
import { SERIES, SERIES_NAMES, type EventKinds, type Series } from "./series.ts";

export const GROUP_NAMES = Object.keys(EVENT_GROUPS) as EventGroup[];

export interface AuditFilter extends Partial<EventKinds> {
  /** Besides `outcomes`, also finds every event that someone other than the account's owner caused. */
  orDoneByOthers?: boolean;
  accountId?: string;
  /** An account's id, or a fixed word such as "command". */
  by?: string;
  method?: Method;
  since?: Date;
  /** Exclusive. */
  until?: Date;
  /** Only events of accounts with these roles. Without it, also the events that belong to no account. */
  roles?: readonly Role[];
}

const date = z.iso.date().regex(/^[12]/).optional();

const filterQuery = z.object({
  account: z.string().optional(),
  by: z.string().optional(),
  event: z.enum([...GROUP_NAMES, ...SERIES_NAMES, ...AUDIT_OUTCOMES]).optional(),
  method: z.enum(METHODS).optional(),
  from: date,
  to: date,
});

export const FILTER_FIELDS = filterQuery.keyof().options;

const isGroup = (event: string): event is EventGroup => event in EVENT_GROUPS;
const isSeries = (event: string): event is Series => event in SERIES;

function kindsOf(event: EventGroup | Series | AuditOutcome): AuditFilter {
  if (isGroup(event)) return { outcomes: [...EVENT_GROUPS[event]], orDoneByOthers: event === "staff" };
  return isSeries(event) ? SERIES[event] : { outcomes: [event] };
}

/**
 * Turns the "by" field into what events store. An id is accepted even if its account is gone, so that a deleted
 * admin's work can be found. Null if the text names nobody.
 */
async function readActor({ db }: Services, typed: string): Promise<string | null> {
  const text = typed.trim().toLowerCase();
  if (text === BY_COMMAND || isUuid(text.replace(/^api:/, ""))) return text;
  return (await lookUpAccount(db, text))?.account.id ?? null;
}

/**
 * From the filter form's fields. Both dates are whole days in the paper's time zone.
 * `roles` are those whose accounts the viewer may see.
 */
export async function readAuditFilter(
  services: Services,
  query: Record<string, string | undefined>,
  roles: readonly Role[] = ROLES,
): Promise<AuditFilter | { problem: "malformed" | "backwards" | "account" }> {
  const { db, config } = services;
  const filled = Object.entries(query).filter(([, value]) => value?.trim());
  const parsed = filterQuery.safeParse(Object.fromEntries(filled));
  if (!parsed.success) return { problem: "malformed" };
  const { account, event, method, from = null, to = null } = parsed.data;
  if (from && to && from > to) return { problem: "backwards" };

  const profile = account ? await lookUpAccount(db, account, roles) : undefined;
  const by = parsed.data.by && (await readActor(services, parsed.data.by));
  if (profile === null || by === null) return { problem: "account" };
  const [{ since, until }] = await db.$queryRaw<[Record<"since" | "until", Date | null>]>`
    SELECT ${from}::timestamp AT TIME ZONE ${config.TIME_ZONE} AS since,
      (${to}::date + 1)::timestamp AT TIME ZONE ${config.TIME_ZONE} AS until`;
  return {
    ...(event && kindsOf(event)),
    accountId: profile?.account.id,
    by,
    method,
    since: since ?? undefined,
    until: until ?? undefined,
    roles: roles.length < ROLES.length ? roles : undefined,
  };
}
