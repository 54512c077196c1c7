// What `doctor --send-to` sends.
import type { Template } from "./template.ts";

export const testText: Template<null, string> = {
  examples: () => ({ test: null }),
  write: ({ config, t }) => t("delivery.test.body", { paper: config.PAPER_NAME }),
};

export const testMail: Template<null> = {
  examples: testText.examples,
  write: (writer) => ({
    subject: writer.t("delivery.test.subject", { paper: writer.config.PAPER_NAME }),
    opening: [testText.write(writer, null)],
    closing: [],
  }),
};
