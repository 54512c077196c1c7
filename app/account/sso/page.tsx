import { getTranslations } from "next-intl/server";
import { isSameIssuer } from "#lib/platform/sso-providers";
import { canUnlink, linkedProviders, nameOfLink } from "#lib/self-service/linked-providers";
import { guard } from "#lib/web/guard";
import { readQuery, type SearchParams } from "#lib/web/request";
import { titled } from "#lib/web/title";
import { AccountPage } from "@/components/account/account-page";
import { explainSsoProblem } from "@/components/sign-in/sso-problem";
import { Announcement } from "@/components/ui/announcement";
import { Submit } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Item } from "@/components/ui/item";
import { onDay } from "@/components/ui/moment";
import { Notice } from "@/components/ui/notice";
import { linkAction, unlinkAction } from "./actions";

export const generateMetadata = titled((t) => t("sso.links.title"));

export default async function SsoPage({ searchParams }: { searchParams: SearchParams }) {
  const { ctx, visit } = await guard("signed-in");
  const { account } = visit;
  const [t, query, links] = await Promise.all([
    getTranslations("sso.links"),
    readQuery(searchParams),
    linkedProviders(ctx, account),
  ]);
  const unlinked = ctx.config.ssoProviders.filter((each) => !links.some(({ provider }) => provider === each));
  const isRemovable = (issuer: string) => canUnlink(ctx, account, links, issuer);
  const problem = await explainSsoProblem(ctx, query);
  // The query says what was just done. It is repeated only if the account agrees.
  const justLinked = links.find(({ provider }) => provider && provider.id === query.linked)?.provider;
  const justUnlinked = unlinked.find(({ issuer }) => isSameIssuer(issuer, query.unlinked ?? ""));

  return (
    <AccountPage title={t("title")} lede={t(links.length + unlinked.length > 0 ? "lede" : "noProviders")}>
      {problem && <Announcement tone="error">{problem.message}</Announcement>}
      {justLinked && <Announcement tone="success">{t("linked", { provider: justLinked.name })}</Announcement>}
      {justUnlinked && (
        <Announcement tone="success">{t("unlinked", { provider: justUnlinked.name })}</Announcement>
      )}
      <ul className="ruled">
        {links.map((link) => {
          const { issuer, createdAt } = link.identity;
          const provider = nameOfLink(link);
          return (
            <Item
              key={issuer}
              title={<strong>{provider}</strong>}
              notes={[t.rich("since", onDay(createdAt))]}
            >
              {isRemovable(issuer) && (
                <GuardedForm id={`unlink:${issuer}`} action={unlinkAction} values={{ issuer }}>
                  <Submit className="button secondary compact" aria-label={t("unlinkNamed", { provider })}>
                    {t("unlink")}
                  </Submit>
                </GuardedForm>
              )}
            </Item>
          );
        })}
        {unlinked.map(({ id, name, issuer }) => (
          <Item key={issuer} title={<strong>{name}</strong>} notes={[t("none")]}>
            <GuardedForm id={`link:${id}`} action={linkAction} values={{ provider: id }}>
              <Submit className="button secondary compact" aria-label={t("linkNamed", { provider: name })}>
                {t("link")}
              </Submit>
            </GuardedForm>
          </Item>
        ))}
      </ul>
      {links.some(({ identity }) => !isRemovable(identity.issuer)) && (
        <Notice>
          {t("lastWayIn")} <a href="/account/security/password">{t("setPassword")}</a>
        </Notice>
      )}
    </AccountPage>
  );
}
