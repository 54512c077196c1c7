import type { Account } from "#lib/model/account";

const base64 = (bytes: Buffer) => bytes.toString("base64").replaceAll("=", "");

/**
 * Takes the place of a password that must stop working. It reads as one of our hashes and costs as much to check,
 * but no password gives a digest of all zeros. Storing no hash instead would make the account one that needs none.
 */
export const VOIDED_PASSWORD_HASH = [
  "$argon2id$v=19$m=19456,t=2,p=1",
  base64(Buffer.from("a voided password")),
  base64(Buffer.alloc(32)),
].join("$");

export const hasWorkingPassword = ({ passwordHash }: Account) =>
  passwordHash !== null && passwordHash !== VOIDED_PASSWORD_HASH;
