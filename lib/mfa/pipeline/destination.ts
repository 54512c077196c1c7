import type { Context } from "#lib/model/context";
import { safePath } from "#lib/model/paths";
import { decide, type Decision } from "./decide.ts";

/** A reader who opens another protected page halfway through signing in is led to that page afterwards. */
export function changeSignInDestination(ctx: Context, asked: string): Promise<null> {
  return decide(ctx, (snapshot): Decision<null> => {
    const signIn = snapshot?.superseded === false ? snapshot.session.verification : null;
    const returnTo = safePath(asked, signIn?.returnTo);
    if (!snapshot || !signIn || returnTo === signIn.returnTo) return { result: null };
    return {
      changes: { session: { id: snapshot.session.id, verification: { ...signIn, returnTo } } },
      result: null,
    };
  });
}
