import { setUpPath } from "#lib/mfa/pipeline/offers";
import { beginStepUp } from "#lib/mfa/step-up/begin";
import type { Context } from "#lib/model/context";
import { leadingTo, signInPath, verifyPath, withQuery } from "#lib/model/paths";
import { currentVisit } from "#lib/session/load";
import type { Assurance } from "./assurance.ts";
import { enterClient } from "./client-sessions.ts";
import type { Client } from "./clients.ts";
import { demandOf, type Demand, type Params } from "./demand.ts";
import { promptsOf } from "./hints.ts";
import { judge, type Obstacle } from "./judge.ts";
import { isTooLong, MAX_REQUEST_LENGTH } from "./long-requests.ts";
import type { Holder, Standing } from "./look-up.ts";
import { CONTINUE_PAGE, SUBSCRIBE_PAGE } from "./paths.ts";
import { isAppUri } from "./registration.ts";
import { askedAt, declining, isConfirmed, wayBack } from "./way-back.ts";

const UNMET = "unmet_authentication_requirements";

/** The protocol's code for each refusal, and a line for the client's developer. */
const REFUSALS = {
  malformed: ["invalid_request", "the claims or least_role parameter is malformed"],
  "too-long": ["invalid_request", `the parameters are longer than ${MAX_REQUEST_LENGTH} characters together`],
  "too-often": ["temporarily_unavailable", "there have been too many sign-ins this hour"],
  "unknown-acr": [UNMET, "none of the requested acr values is supported"],
  "other-account": ["login_required", "another account is signed in"],
  role: ["access_denied", "the account's role is not enough for this client"],
  entitlement: ["access_denied", "the account lacks the entitlement that this client requires"],
  "sign-in-needed": ["login_required", "the user must sign in or verify"],
  "set-up-needed": ["interaction_required", "the user must set up a factor"],
  "press-needed": ["interaction_required", "the user must confirm a sign-in to an app"],
  "sign-in-declined": ["access_denied", "the user did not sign in"],
  declined: [UNMET, "the user did not verify as required"],
} as const;

type Refusal = keyof typeof REFUSALS;

/** The refusal for each obstacle when the client allows no page (`prompt=none`), and when the reader turns back. */
const WITHOUT_PAGE = {
  "sign-in": { silent: "sign-in-needed", declined: "sign-in-declined" },
  confirm: { silent: "press-needed", declined: "sign-in-declined" },
  subscribe: { silent: "entitlement", declined: "entitlement" },
  "set-up": { silent: "set-up-needed", declined: "declined" },
  "step-up": { silent: "sign-in-needed", declined: "declined" },
} satisfies Record<Obstacle["verdict"], Record<"silent" | "declined", Refusal>>;

export type Answer =
  | { holder: Holder; assurance: Assurance; acr: string }
  | { goTo: string }
  | { error: string; description: string };

function refuse(reason: Refusal): Answer {
  const [error, description] = REFUSALS[reason];
  return { error, description };
}

/**
 * Answers a well-formed authorization request: lets the visitor in, leads them to what they lack, or refuses.
 * `standing` is that of the session which the visitor's cookie names.
 */
export async function authorize(
  ctx: Context,
  client: Client,
  params: Params,
  standing: Standing | undefined,
): Promise<Answer> {
  const demand = demandOf(client, params);
  if (!demand) return refuse("malformed");
  // The parameters that we add are not counted, or a request could become too long on its way back from sign-in.
  if (isTooLong({ ...params, asked: undefined, confirmed: undefined })) return refuse("too-long");

  const visit = standing ? await currentVisit(ctx, standing.visit) : null;
  const isUnconfirmed = !visit || !isConfirmed(ctx, visit.session, params);
  const judged = judge(ctx, visit, {
    ...demand,
    subject: params.hinted ?? demand.subject,
    entitlement: client.entitlement,
    askedAt: askedAt(ctx, params),
    mustChooseAccount: isUnconfirmed && promptsOf(params).includes("select_account"),
    // Any app on the phone can claim a scheme, and could then collect tokens without the reader noticing.
    mustConfirm: isUnconfirmed && isAppUri(params.redirect_uri ?? ""),
  });
  if (judged.verdict === "refuse") return refuse(judged.reason);
  if (judged.verdict !== "admit") return leadTo(ctx, judged, demand, params);

  const { assurance, acr } = judged;
  const holder = standing ? await enterClient(ctx, client, standing, assurance) : "ended";
  if (holder === "ended") return refuse("sign-in-needed");
  return holder === "too-often" ? refuse(holder) : { holder, assurance, acr };
}

async function leadTo(ctx: Context, obstacle: Obstacle, demand: Demand, params: Params): Promise<Answer> {
  const { verdict } = obstacle;
  const prompts = promptsOf(params);
  if (params.declined || (verdict === "set-up" && params.offered)) {
    const owesVerification = verdict === "sign-in" && demand.options[0]?.need !== "none";
    return refuse(owesVerification ? "declined" : WITHOUT_PAGE[verdict].declined);
  }
  if (prompts.includes("none")) return refuse(WITHOUT_PAGE[verdict].silent);

  // Whoever signs in or up has chosen an account by doing so, and must not be asked again on the way back.
  const answered = verdict === "sign-in" ? ["create", "select_account"] : ["create"];
  const prompt = prompts.filter((each) => !answered.includes(each)).join(" ") || undefined;
  const returnTo = await wayBack(ctx, { ...params, prompt });
  if (!returnTo) return refuse("too-often");

  switch (obstacle.verdict) {
    case "sign-in": {
      const isNewcomer = prompts.includes("create") && ctx.config.SIGN_UP;
      return { goTo: isNewcomer ? leadingTo("/sign-up", returnTo) : signInPath(returnTo) };
    }
    case "confirm":
      return { goTo: leadingTo(CONTINUE_PAGE, returnTo) };
    case "subscribe":
      return { goTo: leadingTo(SUBSCRIBE_PAGE, returnTo) };
    case "set-up":
      return { goTo: setUpPath(withQuery(returnTo, { offered: "1" })) };
    case "step-up": {
      const action = obstacle.need === "key" ? "enter-site-by-key" : "enter-site";
      const begun = await beginStepUp(ctx, { action, returnTo, cancelTo: declining(returnTo), forTab: true });
      return { goTo: verifyPath("verificationId" in begun ? begun.verificationId : undefined) };
    }
  }
}
