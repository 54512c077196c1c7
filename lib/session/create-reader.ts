import { randomUUID } from "node:crypto";
import type { AccountChange } from "#lib/accounts/change";
import { createAccount } from "#lib/accounts/create";
import type { Context } from "#lib/model/context";
import { deviceOf, keepDeviceCookie } from "./cookies.ts";

/** Null if the e-mail address is taken. This browser is known from the start, so no "new device" notice is sent. */
export function createReader(
  ctx: Context,
  email: string,
  passwordHash: string | null,
  also: (change: AccountChange) => Promise<unknown>,
): Promise<string | null> {
  keepDeviceCookie(ctx);
  const id = randomUUID();
  return createAccount(
    ctx,
    { id, email, role: "reader", passwordHash, knownDevices: [deviceOf(ctx, id)] },
    also,
  );
}
