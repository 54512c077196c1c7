import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Context } from "#lib/model/context";
import { ROLES, type Role } from "#lib/model/roles";
import { deleteAccount } from "#lib/personal-data/delete-account";
import type { Config } from "#lib/platform/config";
import { issueAccount, type IssuedAccount } from "./issue-account.ts";

export type DemoAccount = IssuedAccount & { role: Role };

// The database holds only hashes, so the demo page reads the passwords from here.
const fileIn = ({ DATA_DIR }: Config) => path.join(DATA_DIR, "demo-accounts.json");

export function readDemoAccounts(config: Config): DemoAccount[] {
  if (config.DATABASE_URL || !existsSync(fileIn(config))) return [];
  return JSON.parse(readFileSync(fileIn(config), "utf8")) as DemoAccount[];
}

/** Local mode on the embedded database has one account per role. Going to production removes them. */
export async function settleDemoAccounts(site: Context): Promise<void> {
  // They are nobody's customers, so billing is not told that they come and go.
  const ctx = { ...site, config: { ...site.config, WEBHOOK_URL: undefined } };
  const { config, db } = ctx;
  if (config.DATABASE_URL) return;
  if (config.mode === "production") {
    for (const { id } of readDemoAccounts(config))
      await deleteAccount(ctx, id, { by: "start-up", withoutFarewell: true });
    return rmSync(fileIn(config), { force: true });
  }
  for (const role of ROLES) {
    const email = `${role}@demo.example`;
    if ((await db.account.count({ where: { email } })) > 0) continue;
    const issued = await issueAccount(ctx, { email, role, withTotp: true });
    if (!issued) continue;
    // Read afresh: another instance may be starting too.
    const others = readDemoAccounts(config).filter((account) => account.role !== role);
    writeFileSync(fileIn(config), JSON.stringify([...others, { ...issued, role }]), { mode: 0o600 });
  }
}
