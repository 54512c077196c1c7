import { findProfile } from "#lib/accounts/profile";
import { composeMail } from "#lib/delivery/compose";
import type { JobHandler, Services } from "#lib/model/context";
import { leadingTo, signInPath } from "#lib/model/paths";
import { HOUR } from "#lib/platform/time";
import { issueLink, LINKS, linkSeconds, type LinkRequest } from "./links.ts";
import { LINK_JOB, type LinkJob } from "./request-link.ts";

/** After this long nobody is waiting for the mail, and an unexpected link would only alarm the reader. */
const GIVE_UP_AFTER_MS = HOUR;

/** Mail is sent whether or not the e-mail address has an account. Only the mailbox's owner learns which. */
export const sendLink: JobHandler = async (ctx, { data }) => {
  const { config, keys, senders } = ctx;
  const { sealedRequest, locale, at, onlyToAccount } = data as LinkJob;
  if (!senders.mail) return;
  const request = JSON.parse(keys.open(sealedRequest, LINK_JOB)) as LinkRequest;
  if (request.purpose !== "invite" && ctx.now() - at > GIVE_UP_AFTER_MS) return;

  const { kind, path } = await chooseLetter(ctx, request, sealedRequest);
  if (onlyToAccount && kind !== "reset") return;
  const validSeconds = kind === request.purpose ? linkSeconds(config, request.purpose) : undefined;
  const mail = composeMail(ctx, { email: request.email, locale }, "link", { kind, path, validSeconds });
  if ((await senders.mail(mail)) === "failed") throw new Error("The link was not delivered");
};

async function chooseLetter(services: Services, request: LinkRequest, seed: string) {
  const { purpose, email, returnTo } = request;
  const account = (await findProfile(services.db, "email", email))?.account;
  if (purpose === "signUp" && account) return { kind: "hasAccount", path: signInPath(returnTo) } as const;
  if (!account && !services.config.SIGN_UP)
    return { kind: "signUpClosed", path: signInPath(returnTo) } as const;
  if (purpose === "reset" && !account) {
    return { kind: "noAccount", path: leadingTo(LINKS.signUp.askAt, returnTo) } as const;
  }
  return { kind: purpose, path: await issueLink(services, request, account, seed) };
}
