import type { Push } from "#lib/model/senders";
import type { Template } from "./template.ts";

/** These two warn of a help desk pass. Neither holds the pass itself. */
export const passText: Template<null, string> = {
  examples: () => ({ issued: null }),
  write: ({ config, t }) =>
    t("delivery.pass.sms", { paper: config.PAPER_NAME, url: `${config.APP_URL}/forgot-password` }),
};

export const passPush: Template<null, Push["payload"]> = {
  examples: () => ({ issued: null }),
  write: ({ config, t }) => ({
    title: t("delivery.pass.pushTitle", { paper: config.PAPER_NAME }),
    body: t("delivery.pass.pushBody"),
  }),
};
