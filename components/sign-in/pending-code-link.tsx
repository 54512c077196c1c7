import { getTranslations } from "next-intl/server";
import type { Context } from "#lib/model/context";
import { leadingTo } from "#lib/model/paths";
import { CODE_PATH } from "#lib/model/sign-in-code";
import { liveCodes, readCodeFlow } from "#lib/sign-in/code/flow";

/**
 * Links to the page for typing a code, while this browser has a valid code. The reader may have left that page, or
 * a mail that seemed to fail may have arrived.
 */
export async function PendingCodeLink({ ctx, returnTo }: { ctx: Context; returnTo: string }) {
  const flow = await readCodeFlow(ctx);
  if (!flow || flow.isProven || liveCodes(flow, ctx.now()).length === 0) return null;
  const t = await getTranslations("signInCode");
  return (
    <p>
      <a href={leadingTo(CODE_PATH, returnTo)}>{t("pending")}</a>
    </p>
  );
}
