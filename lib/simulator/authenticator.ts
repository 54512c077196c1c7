import { changeAccount } from "#lib/accounts/change";
import { openSecret } from "#lib/accounts/factors";
import {
  TOTP_PERIOD_SECONDS,
  totpCode,
  totpSecondsLeft,
  totpUri,
  type TotpData,
} from "#lib/mfa/factors/totp";
import type { Factor, Profile } from "#lib/model/account";
import { SECOND } from "#lib/platform/time";
import { SKEWS } from "./conditions.ts";
import type { Scene } from "./scene.ts";

const STEP_MS = TOTP_PERIOD_SECONDS * SECOND;
/** The pipeline recognises a code from up to 10 time steps before or after now. Any other code counts as wrong. */
const KNOWN_STEPS = 10;

const stepAt = (now: number) => Math.floor(now / STEP_MS);

/** The newest app. One that is being set up counts only on the page that asks for its code. */
function appOf({ factors }: Profile, isSettingUp = false): Factor<TotpData> {
  const app = factors.findLast(
    ({ type, status }) => type === "TOTP" && (isSettingUp || status !== "pending"),
  );
  if (!app) throw new Error("A scene's account has no authenticator");
  return app as Factor<TotpData>;
}

/** What the bench's authenticator shows, and a code of each kind that the pipeline tells apart. */
export function readAuthenticator({ ctx, state }: Scene, profile: Profile, isSettingUp = false) {
  const app = appOf(profile, isSettingUp);
  const secret = openSecret(ctx.keys, app);
  const codeAt = (step: number) => totpCode(secret, step * STEP_MS);
  const now = ctx.now();
  const step = stepAt(now);
  const { lastStep } = app.data;
  const known = Array.from({ length: 2 * KNOWN_STEPS + 3 }, (_, index) =>
    codeAt(step - KNOWN_STEPS - 1 + index),
  );
  let wrong = 123_456;
  while (known.includes(String(wrong))) wrong++;
  return {
    shown: totpCode(secret, now + SKEWS[state.conditions.skew] * SECOND),
    secondsLeft: totpSecondsLeft(now),
    secret,
    uri: totpUri(ctx.config.PAPER_NAME, profile.account.email, secret),
    codes: {
      right: codeAt(step),
      wrong: String(wrong),
      expired: codeAt(step - 3 === lastStep ? step - 4 : step - 3),
      used: codeAt(lastStep),
    },
  };
}

/**
 * Makes sure that the bench's "right" code has not been used, and that its "used" code is recent enough to be
 * recognised.
 */
export async function tendAuthenticator(scene: Scene, profile: Profile): Promise<void> {
  const { ctx, state } = scene;
  const app = appOf(profile);
  const now = ctx.now();
  const step = stepAt(now);
  if (app.data.lastStep >= step) {
    const offsetMs = state.offsetMs + (app.data.lastStep + 1) * STEP_MS - now;
    scene.edit((next) => (next.offsetMs = Math.max(next.offsetMs, offsetMs)));
  } else if (step - app.data.lastStep > KNOWN_STEPS - 3) {
    // As if the account's owner had signed in elsewhere a minute ago.
    app.data = { lastStep: step - 2 };
    await changeAccount(ctx, scene.accountId, (change) => {
      if (appOf(change).data.lastStep < step - 2) change.changes.factors = [{ id: app.id, data: app.data }];
    });
  }
}
