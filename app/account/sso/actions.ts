"use server";

import { redirect } from "next/navigation";
import { withQuery } from "#lib/model/paths";
import { unlinkIdentity } from "#lib/self-service/identities";
import { beginSso, LINKED_PATH } from "#lib/sign-in/sso/trip";
import { formAction } from "#lib/web/form-action";
import { problem } from "#lib/web/form-state";

export const linkAction = formAction("link-identity", async ({ ctx, visit, fields }) =>
  redirect(
    await beginSso(ctx, LINKED_PATH, { providerId: fields.provider, linkToSession: visit.session.id }),
  ),
);

export const unlinkAction = formAction(
  "unlink-identity",
  async ({ ctx, t, visit, fields: { issuer = "" } }) => {
    const result = await unlinkIdentity(ctx, visit, issuer);
    if (result === "unlinked") redirect(withQuery(LINKED_PATH, { unlinked: issuer }));
    return result === "last-way-in" ? problem(t("sso.links.lastWayIn")) : {};
  },
);
