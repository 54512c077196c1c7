import type { Legend } from "../columns/legend.ts";
import type { Entry } from "../entry.ts";
import { fromAuth0 } from "./auth0.ts";
import { fromDjango, isDjangoRow } from "./django.ts";
import { isObject } from "./json-values.ts";
import { fromKeycloak } from "./keycloak.ts";
import { fromPresspass, isPresspassRow } from "./presspass.ts";

export const USER_LISTS = ["users", "federatedUsers"];

export const isRealmKey = (key: string) => key === "realm" || USER_LISTS.includes(key);

const KEYCLOAK_KEYS = ["credentials", "totp", "requiredActions"];

/** Undefined for a row that says nothing about a person. */
export function fromJsonUser(user: unknown, legend: Legend): Entry | undefined {
  if (!isObject(user)) return { problem: "It is not a JSON object." };
  if (isPresspassRow(user)) return fromPresspass(user, legend);
  if (isDjangoRow(user)) return fromDjango(user, legend);
  return KEYCLOAK_KEYS.some((key) => key in user) ? fromKeycloak(user, legend) : fromAuth0(user, legend);
}
