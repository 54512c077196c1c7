import type { View } from "#lib/simulator/view";
import type { FormAction } from "#lib/web/form-state";

/** The exports of `app/test/verify-mfa/actions.ts`, which components may not import themselves. */
export type Actions = Record<
  | "answerAction"
  | "askCodeAction"
  | "resendCodeAction"
  | "submitCodeAction"
  | "cancelAction"
  | "challengeAction"
  | "conditionsAction"
  | "consentAction"
  | "endOutageAction"
  | "forgetDevicesAction"
  | "passkeyAction"
  | "phoneAction"
  | "publishAction"
  | "recoverAction"
  | "startRecoveryAction"
  | "cancelRecoveryAction"
  | "beginAppAction"
  | "confirmAppAction"
  | "removeLostAction"
  | "renewCodesAction"
  | "resetAction"
  | "signInAction"
  | "signInAgainAction"
  | "travelAction",
  FormAction
>;

export interface ViewProps {
  view: View;
  actions: Actions;
}

export interface DeviceProps extends ViewProps {
  /** Draws only the controls that answer the staged page, for the small tray on a phone. */
  brief?: boolean;
}

/** The element that holds the simulated browser's page. */
export const STAGE_ID = "stage";
