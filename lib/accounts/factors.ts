import { randomUUID } from "node:crypto";
import type { Factor } from "#lib/model/account";
import type { Services } from "#lib/model/context";
import type { FactorType } from "#lib/model/factor-types";
import type { Keys, Vault } from "#lib/platform/keys";
import type { AccountChange } from "./change.ts";

export interface NewFactor {
  type: FactorType;
  data: object;
  /** Plain text. `insertFactor` encrypts it. */
  secret?: string;
  name?: string;
  lookup?: string;
  /** The id of the session that is setting the factor up. The factor stays pending until that session finishes. */
  setUpBy?: string;
}

type Owned = Pick<Factor, "id" | "accountId">;

/** The encryption is bound to both ids, so a secret cannot be decrypted in another row or for another account. */
const binding = ({ id, accountId }: Owned) => `factor:${accountId}:${id}`;

export const sealSecret = (vault: Vault, row: Owned, secret: string) => vault.seal(secret, binding(row));

export const openSecret = (vault: Vault, row: Owned & Pick<Factor, "secret">) =>
  vault.open(row.secret ?? "", binding(row));

/** The `lookup` of a security key: the keyed hash by which its row is found from the credential's id. */
export const credentialLookup = (keys: Keys, credentialId: string) => keys.hash("credential", credentialId);

export async function insertFactor(
  { keys, now }: Services,
  { tx, account }: AccountChange,
  { secret, name = "", ...fields }: NewFactor,
): Promise<Factor> {
  const row = { id: randomUUID(), accountId: account.id };
  const created = await tx.factor.create({
    data: {
      ...row,
      ...fields,
      name,
      status: fields.setUpBy ? "pending" : "active",
      secret: secret && sealSecret(keys, row, secret),
      createdAt: new Date(now()),
    },
  });
  return created as Factor;
}
