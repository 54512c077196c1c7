import { getTranslations } from "next-intl/server";
import type { ReactNode } from "react";
import { API_KEYS_PATH } from "#lib/admin/api/keys";
import { hasRole } from "#lib/model/roles";
import { SITES_PATH } from "#lib/provider/paths";
import { requestVisit } from "#lib/web/request";
import { Page } from "@/components/ui/page";
import styles from "./admin.module.css";

const PARTS = {
  overview: "/admin",
  accounts: "/admin/accounts",
  audit: "/admin/audit",
  sites: SITES_PATH,
  apiKeys: API_KEYS_PATH,
} as const;

const OPEN_TO_SUPPORT: (keyof typeof PARTS)[] = ["overview", "accounts", "audit"];

interface Props {
  part: keyof typeof PARTS;
  /** Replaces the part's name as the title, on a page about one account or site. */
  title?: string;
  children: ReactNode;
}

/** The frame of every page of the admin console. */
export async function Console({ part, title, children }: Props) {
  const t = await getTranslations("admin");
  const role = (await requestVisit())?.account.role;
  const isAdmin = role !== undefined && hasRole(role, "admin");
  const names = Object.keys(PARTS) as Props["part"][];
  const links = names
    .filter((name) => isAdmin || OPEN_TO_SUPPORT.includes(name))
    .map((name) => ({
      href: PARTS[name],
      label: t(`${name}.title`),
      current: name === part,
    }));
  return (
    <Page width="wide" kicker={t("kicker")} title={title ?? t(`${part}.title`)}>
      <Tabs label={t("kicker")} links={links} className={styles.parts} />
      {children}
    </Page>
  );
}

interface TabsProps {
  label: string;
  links: { href: string; label: string; current: boolean }[];
  className?: string;
}

export function Tabs({ label, links, className = "" }: TabsProps) {
  return (
    <nav aria-label={label} className={`${styles.tabs} ${className}`}>
      {links.map((link) => (
        <a key={link.href} href={link.href} aria-current={link.current || undefined}>
          {link.label}
        </a>
      ))}
    </nav>
  );
}
