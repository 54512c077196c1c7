import { auditedNetwork } from "#lib/platform/ip";
import { browserOf } from "./browser.ts";
import type { Context } from "./context.ts";
import type { FactorType } from "./factor-types.ts";
import type { JobDraft } from "./job.ts";
import type { RiskReason } from "./risk.ts";
import type { Role } from "./roles.ts";

/** Something the account's owner is told by mail. Each kind has its text under `delivery.notices`. */
export type Notice =
  | { kind: "factor-added" | "factor-removed" | "factor-disabled" | "protection-off"; factorType: FactorType }
  | { kind: "recovery-code-used"; left: number }
  | { kind: "risk-denied" | "risk-allowed"; reasons: RiskReason[] }
  | { kind: "role-changed"; role: Role }
  | {
      kind:
        | "new-device"
        | "lockout"
        | "much-activity"
        | "key-cloned"
        | "recovery-codes-replaced"
        | "password-changed"
        | "password-reset"
        | "password-removed"
        | "identity-linked"
        | "identity-unlinked"
        | "email-changed"
        | "email-change-undone"
        | "data-exported"
        | "account-suspended"
        | "account-restored"
        | "unlocked"
        | "pass-issued"
        | "pass-used"
        | "move-asked"
        | "mfa-reset"
        | "sessions-ended";
    };

/** Whom a job's mail is for, where that is not simply the account's owner. */
export interface JobRecipient {
  /** The e-mail address to use, encrypted. It is set if the account's e-mail address changed while the job waited. */
  sealedRecipient?: string;
  /** No other e-mail address gets a copy. */
  isForOneRecipient?: boolean;
}

export interface NoticeJob extends JobRecipient {
  notice: Notice;
  at: number;
  browser: string;
  network: string | null;
}

export const recipientBinding = (accountId: string) => `notice:${accountId}`;

export function noticeJob({ visitor, now }: Context, notice: Notice): JobDraft {
  const network = visitor.ip && auditedNetwork(visitor.ip);
  const data: NoticeJob = { notice, at: now(), browser: browserOf(visitor.userAgent), network };
  return { name: "notice", data };
}
