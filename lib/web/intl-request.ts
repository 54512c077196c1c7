import { getRequestConfig } from "next-intl/server";
import { messagesFor } from "#lib/i18n/translator";
import { requestContext } from "./request.ts";

export default getRequestConfig(async () => {
  const { visitor, config, now } = await requestContext();
  return {
    locale: visitor.locale,
    messages: messagesFor(visitor.locale),
    timeZone: config.TIME_ZONE,
    now: new Date(now()),
  };
});
