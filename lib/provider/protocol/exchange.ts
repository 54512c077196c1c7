import { AsyncLocalStorage } from "node:async_hooks";
import type { Context } from "#lib/model/context";
import type { Client } from "../clients.ts";
import type { Found, Holder, Question } from "../look-up.ts";
import type { NewToken } from "../tokens.ts";

/** What the request seemed to name, and what the database had for it before the library began. */
export interface ReadAhead {
  question: Question;
  found: Found;
}

/** What is known while one request is answered. The library's hooks have no other way to share it. */
export interface Exchange extends ReadAhead {
  ctx: Context;
  /** Each is set once the library has asked for it. */
  client?: Client;
  holder?: Holder;
  /** The access token and the refresh token of one answer, which are stored together once both are here. */
  issued: { AccessToken?: NewToken; RefreshToken?: NewToken };
  /** A page of the site to send the browser to, in place of the library's answer. */
  goTo?: string;
  /** The error for which the site's own page is to be shown. */
  problem?: string;
  /** What went wrong on our side, which the library would answer with a 500. */
  fault?: Error;
}

export const exchanges = new AsyncLocalStorage<Exchange>();

function required<Value>(value: Value | undefined, name: string): Value {
  if (!value) throw new Error(`The library asked for the ${name} before there was one`);
  return value;
}

export const exchange = () => required(exchanges.getStore(), "request");
export const currentClient = () => required(exchange().client, "client");
export const currentHolder = () => required(exchange().holder, "session");
