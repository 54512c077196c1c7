import { z } from "zod";
import { highest } from "#lib/model/factor-types";
import { leastRoleWith, ROLES, type Role } from "#lib/model/roles";
import { ACRS, type Need } from "./assurance.ts";
import type { Client } from "./clients.ts";

/** The parameters of an authorization request. */
export type Params = Record<string, string | undefined>;

/** One way to satisfy a request. */
interface Option {
  /** The value as it was asked for, if one was. */
  acr?: string;
  need: Need;
}

export interface Demand {
  /** In the client's order of preference. Empty if Presspass knows none of the values that the client asked for. */
  options: Option[];
  leastRole: Role;
  /** In seconds; 0 asks for a verification made for this very request. */
  maxAge?: number;
  /** The only account that will do. */
  subject?: string;
}

const claim = z
  .object({
    essential: z.boolean().optional(),
    value: z.string().optional(),
    values: z.array(z.string()).optional(),
  })
  .nullish();
const claimsParameter = z.object({ id_token: z.object({ acr: claim, sub: claim }).optional() });

/** What a request and its client's registration ask for together. Null if it is malformed. */
export function demandOf({ leastLevel, leastRole }: Client, params: Params): Demand | null {
  const claims = parseClaims(params.claims);
  const role = ROLES.find((each) => each === (params.least_role ?? leastRole));
  if (!claims || !role) return null;
  const { acr, sub } = claims.id_token ?? {};
  const claimed = acr?.value === undefined ? acr?.values : [acr.value];
  const listed = params.acr_values?.split(" ");
  const asked = acr?.essential ? (claimed ?? listed) : (listed ?? claimed);

  const options = asked?.flatMap((value): Option[] => {
    const need = ACRS.get(value);
    return need ? [{ acr: value, need: need === "key" ? need : highest([need, leastLevel]) }] : [];
  });
  const maxAge = params.prompt?.split(" ").includes("login") ? "0" : params.max_age;
  return {
    options: options ?? [{ need: leastLevel }],
    leastRole: leastRoleWith(role, leastRole),
    maxAge: maxAge === undefined ? undefined : Number(maxAge),
    subject: sub?.value,
  };
}

function parseClaims(text = "{}") {
  try {
    return claimsParameter.parse(JSON.parse(text));
  } catch {
    return null;
  }
}
