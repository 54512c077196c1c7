import type { Changes } from "#lib/accounts/commit";
import { push, pushNumber, pushStatus, type PushChallenge } from "#lib/mfa/factors/push";
import type { Send } from "#lib/model/account";
import { browserOf } from "#lib/model/browser";
import type { Context } from "#lib/model/context";
import type { JobDraft } from "#lib/model/job";
import type { Verification } from "#lib/model/session";
import { sameSecret, tryToOpen } from "#lib/platform/keys";
import { SECOND } from "#lib/platform/time";
import { fromRow, type SessionRow } from "#lib/session/earlier-releases";
import { currentVisit, type Snapshot } from "#lib/session/load";
import {
  allOpenVerifications,
  openVerification,
  saveVerification,
  signInTab,
} from "#lib/session/verifications";
import { applyVerdict } from "./apply-verdict.ts";
import { decide, type Decision } from "./decide.ts";
import { obstacleTo, scopeFor, withChallenge, type Verifying } from "./gate.ts";

export interface WaitingPrompt {
  sessionId: string;
  promptId: string;
  browser: string;
  place: string | null;
  sentAt: number;
}

export type PromptReply = Pick<WaitingPrompt, "sessionId" | "promptId"> &
  ({ decision: "deny" } | { decision: "approve"; number: string });

export type PromptResult = "approved" | "denied" | "wrong-number" | "gone";

const SCREEN_URL = "push-screen";

const promptOf = (verification?: Verification | null) =>
  verification?.challenges.PUSH as PushChallenge | undefined;

/** The phone shows the browser that asks for the prompt, which may differ from the browser that signed in. */
export async function withAsker(ctx: Context, prompt: unknown, screenUrl?: string): Promise<PushChallenge> {
  const { visitor, locate } = ctx;
  const place = visitor.ip ? await locate(visitor.ip) : null;
  const asker = { browser: browserOf(visitor.userAgent), place: place?.name ?? null };
  const sealedScreenUrl = screenUrl && ctx.keys.seal(screenUrl, SCREEN_URL);
  return { ...(prompt as PushChallenge), asker, tab: signInTab(ctx), sealedScreenUrl };
}

export async function waitingPrompts(ctx: Context, accountId: string): Promise<WaitingPrompt[]> {
  const rows = await ctx.db.session.findMany({
    where: {
      accountId,
      OR: [
        { verification: { path: ["challenges", "PUSH", "status"], equals: "waiting" } },
        { stepUps: { array_contains: [{ challenges: { PUSH: { status: "waiting" } } }] } },
      ],
    },
  });
  const sessions = (rows as unknown as SessionRow[]).map((row) => fromRow(ctx, row));
  return sessions.flatMap((session) =>
    allOpenVerifications(session).flatMap((verification) => {
      const prompt = promptOf(verification);
      if (!prompt || pushStatus(prompt, ctx.now()) !== "waiting") return [];
      const { browser, place } = prompt.asker ?? session;
      return { sessionId: session.id, promptId: prompt.id, browser, place, sentAt: prompt.sentAt };
    }),
  );
}

/** Takes the paired phone's answer. A refusal counts as a failure at once, even if the browser has stopped waiting. */
export function answerPrompt(
  ctx: Context,
  phone: { id: string; accountId: string },
  reply: PromptReply,
): Promise<PromptResult> {
  const judge = async (snapshot: Snapshot | null): Promise<Decision<PromptResult>> => {
    const verifying = openToAnswers(ctx, snapshot).find(
      ({ verification }) => promptOf(verification)?.id === reply.promptId,
    );
    const prompt = promptOf(verifying?.verification);
    const isOwn = prompt && verifying?.account.id === phone.accountId;
    if (!isOwn || pushStatus(prompt, ctx.now()) !== "waiting") return { result: "gone" };

    const matches = reply.decision === "approve" && sameSecret(reply.number, pushNumber(ctx.keys, prompt));
    const status = reply.decision === "deny" ? "denied" : matches ? "approved" : "wrong-number";
    const verification = withChallenge(verifying.verification, "PUSH", {
      ...prompt,
      status,
      answeredBy: phone.id,
    });
    const counted = await countIfFailed(ctx, { ...verifying, verification });
    return {
      changes: counted ?? { session: saveVerification(verifying.session, verification) },
      result: status,
    };
  };
  return decide(ctx, judge, reply.sessionId);
}

/**
 * For a reader who signs in on the paired phone itself. Returns the URL of the screen that asked for this prompt and,
 * for a step-up, where to start it again. Returns null in any other browser.
 *
 * Opening that URL collects the approval, and a copy of the cookies may know the URL too. So send the reader there
 * only after they have typed the prompt's number.
 */
export async function ownPrompt(ctx: Context, promptId: string) {
  const session = (await currentVisit(ctx))?.session;
  const verification =
    session && allOpenVerifications(session).find((each) => promptOf(each)?.id === promptId);
  const sealed = verification && promptOf(verification)?.sealedScreenUrl;
  const screenUrl = sealed && tryToOpen(ctx.keys, sealed, SCREEN_URL);
  if (!screenUrl) return null;
  return { screenUrl, stepUpReturnTo: verification.action ? verification.returnTo : undefined };
}

/** Counts each of a session's prompts that ran out unanswered, once. */
export async function settlePush(ctx: Context, sessionId: string): Promise<void> {
  const countOne = async (snapshot: Snapshot | null): Promise<Decision<boolean>> => {
    for (const verifying of openToAnswers(ctx, snapshot)) {
      const changes = await countIfFailed(ctx, verifying);
      if (changes) return { changes, result: true };
    }
    return { result: false };
  };
  if (await decide(ctx, countOne, sessionId)) await settlePush(ctx, sessionId);
}

/** Records that this prompt reached no phone, so that its time-out costs no attempt. */
export function excuseSilence(ctx: Context, { at }: Send): Promise<null> {
  return decide(ctx, (snapshot): Decision<null> => {
    const open = snapshot && openVerification(ctx, snapshot.session);
    const prompt = promptOf(open);
    if (!snapshot || !open || !prompt || prompt.sentAt > at) return { result: null };
    // The tab stays at its URL to show the failure, so it never gets the id that the prompt was bound to.
    const verification = withChallenge(open, "PUSH", { ...prompt, undelivered: true, tab: undefined });
    return { changes: { session: saveVerification(snapshot.session, verification) }, result: null };
  });
}

export function pushTimeoutJob({ config, now }: Context, sessionId: string): JobDraft {
  return { name: "push-timeout", data: { sessionId }, runAt: now() + (config.MFA_PUSH_SECONDS + 1) * SECOND };
}

function openToAnswers(ctx: Context, snapshot: Snapshot | null): Verifying[] {
  if (!snapshot) return [];
  return allOpenVerifications(snapshot.session)
    .filter((each) => promptOf(each) && !obstacleTo(ctx, snapshot.account, each))
    .map((verification) => ({ ...snapshot, verification }));
}

async function countIfFailed(ctx: Context, verifying: Verifying): Promise<Changes | undefined> {
  const scope = scopeFor(ctx, verifying, verifying.verification, "PUSH") as Parameters<typeof push.judge>[0];
  const verdict = await push.judge(scope, true);
  if (verdict.kind !== "wrong") return undefined;
  // We leave out `afterwards`, which would count the asker's failure against the phone's IP address.
  return (await applyVerdict(ctx, verifying, "PUSH", verdict)).changes;
}
