"use server";

import { answerOnPhone, endOutage, reset, setConditions, travel } from "#lib/simulator/bench-forms";
import { askForTestersCode, signInByPasskey } from "#lib/simulator/first-step-forms";
import {
  askWithoutPassword,
  beginNewApp,
  confirmNewApp,
  removeWhatWasLost,
} from "#lib/simulator/recovery-forms";
import { inScene } from "#lib/simulator/request";
import {
  acknowledge,
  answer,
  endTrust,
  publishHeadline,
  renewRecoveryCodes,
  signIn,
  signInAgain,
} from "#lib/simulator/stage-forms";
import { formAction } from "#lib/web/form-action";
import { cancelByLink, startWaiting } from "#lib/web/recovery-forms";
import { resendCode, submitCode } from "#lib/web/sign-in-code-forms";
import { cancelVerification, requestChallenge } from "#lib/web/verification-forms";

export const answerAction = formAction("simulator", inScene(answer));
export const challengeAction = formAction("simulator", inScene(requestChallenge));
export const cancelAction = formAction("simulator", inScene(cancelVerification));
export const signInAction = formAction("simulator", inScene(signIn));
export const passkeyAction = formAction("simulator", inScene(signInByPasskey));
export const askCodeAction = formAction("simulator", inScene(askForTestersCode));
export const resendCodeAction = formAction("simulator", inScene(resendCode));
export const submitCodeAction = formAction("simulator", inScene(submitCode));
export const signInAgainAction = formAction("simulator", inScene(signInAgain));
export const publishAction = formAction("simulator", inScene(publishHeadline));
export const consentAction = formAction("simulator", inScene(acknowledge));
export const renewCodesAction = formAction("simulator", inScene(renewRecoveryCodes));
export const forgetDevicesAction = formAction("simulator", inScene(endTrust));

export const recoverAction = formAction("simulator", inScene(askWithoutPassword));
export const startRecoveryAction = formAction("simulator", inScene(startWaiting));
export const cancelRecoveryAction = formAction("simulator", inScene(cancelByLink));
export const beginAppAction = formAction("simulator", inScene(beginNewApp));
export const confirmAppAction = formAction("simulator", inScene(confirmNewApp));
export const removeLostAction = formAction("simulator", inScene(removeWhatWasLost));

export const conditionsAction = formAction("simulator", inScene(setConditions));
export const travelAction = formAction("simulator", inScene(travel));
export const endOutageAction = formAction("simulator", inScene(endOutage));
export const phoneAction = formAction("simulator", inScene(answerOnPhone));
export const resetAction = formAction("simulator", inScene(reset));
