import type { View } from "#lib/simulator/view";
import type { FormAction } from "#lib/web/form-state";

export type Actions = Record<
  | "answer"
  | "askCode"
  | "resendCode"
  | "submitCode"
  | "cancel"
  | "challenge"
  | "conditions"
  | "consent"
  | "endOutage"
  | "forgetDevices"
  | "passkey"
  | "phone"
  | "publish"
  | "recover"
  | "startRecovery"
  | "cancelRecovery"
  | "beginApp"
  | "confirmApp"
  | "removeLost"
  | "renewCodes"
  | "reset"
  | "signIn"
  | "signInAgain"
  | "travel",
  FormAction
>;

export interface ViewProps {
  view: View;
  actions: Actions;
}

export interface DeviceProps extends ViewProps {
  /** Only what it takes to answer the page. */
  brief?: boolean;
}

/** The element that holds the simulated browser's page. */
export const STAGE_ID = "stage";
