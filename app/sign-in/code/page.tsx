import { redirect } from "next/navigation";
import { safePath } from "#lib/model/paths";
import { offersSignInCode } from "#lib/model/sign-in-code";
import { readCodeFlow } from "#lib/sign-in/code/flow";
import { guard } from "#lib/web/guard";
import { readQuery, requestVisit, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { CodeScreen } from "@/components/sign-in/code-screen";
import { OutboxLink } from "@/components/sign-in/outbox-link";
import { createAccountAction, resendCodeAction, submitCodeAction } from "./actions";

export const generateMetadata = titled((t) => t("signInCode.title"));

export default async function SignInCodePage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx } = await guard("public");
  const [flow, visit] = await Promise.all([offersSignInCode(ctx) ? readCodeFlow(ctx) : null, requestVisit()]);
  // The reader came by Back or a bookmark. Each of these two pages redirects further if it needs to.
  if (!flow) redirect(visit ? "/verify-mfa" : "/sign-in");
  const returnTo = safePath((await readQuery(searchParams)).returnTo, flow.returnTo);
  if (visit?.session.state === "full" && visit.account.email === flow.email) redirect(returnTo);

  const actions = { submit: submitCodeAction, resend: resendCodeAction, createAccount: createAccountAction };
  return (
    <CodeScreen ctx={ctx} flow={{ ...flow, returnTo }} actions={actions}>
      <OutboxLink ctx={ctx} />
    </CodeScreen>
  );
}
