import type { Context } from "#lib/model/context";

// Nothing is left of the account, so only this cookie can tell the last page that the deletion happened here.
const COOKIE = "deleted";
const SECONDS = 600;

export const noteDeleted = ({ cookies }: Context) => cookies.set(COOKIE, "1", SECONDS);

export const hasJustDeleted = ({ cookies }: Context) => cookies.get(COOKIE) !== undefined;
