import type { Account } from "./account.ts";
import type { Services } from "./context.ts";
import { isStaff } from "./roles.ts";

type Site = Pick<Services, "config" | "senders">;

export const offersSignInCode = ({ config, senders }: Site) =>
  config.SIGN_IN_BY_CODE && senders.mail !== null;

export const canSignInByCode = (site: Site, { role }: Account) => offersSignInCode(site) && !isStaff(role);
