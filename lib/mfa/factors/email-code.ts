import { maskEmail } from "#lib/accounts/email-address";
import { composeMail } from "#lib/delivery/compose";
import { sentCodeVerifier } from "./sent-code.ts";

export const emailCode = sentCodeVerifier({
  type: "EMAIL",
  isUsable: ({ senders }) => senders.mail !== null,
  maskedRecipient: ({ account }) => maskEmail(account.email),

  async send({ services, account: { email }, locale }, { code, statedSeconds }) {
    const mail = composeMail(services, { email, locale }, "code", { code, validSeconds: statedSeconds });
    return (await services.senders.mail?.(mail)) ?? "failed";
  },
});
