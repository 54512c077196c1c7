import { openSecret } from "#lib/accounts/factors";
import { composeText } from "#lib/delivery/compose";
import { sentCodeVerifier } from "./sent-code.ts";
import type { Scope } from "./verifier.ts";

export const maskPhone = (number: string) => `••• ••• ${number.slice(-3)}`;

/** An account holds one number. */
const numberOf = ({ services, held: [phone] }: Scope) => (phone ? openSecret(services.keys, phone) : "");

export const smsCode = sentCodeVerifier({
  type: "SMS",
  isUsable: ({ senders }) => senders.sms !== null,
  maskedRecipient: (scope) => maskPhone(numberOf(scope)),

  async send(scope, { code, validSeconds, statedSeconds }) {
    const { services, locale } = scope;
    const body = composeText(services, locale, "code", { code, validSeconds: statedSeconds });
    const sms = { to: numberOf(scope), accountId: scope.account.id, body, validSeconds };
    return (await services.senders.sms?.(sms)) ?? "failed";
  },
});
