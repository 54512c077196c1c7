import type { ReactNode } from "react";
import type { Offer, VerifyingStep } from "#lib/mfa/pipeline/current-step";
import type { Config } from "#lib/platform/config";
import type { FormAction } from "#lib/web/form-state";

/** The URLs and server actions that the verification screens use. `/verify-mfa` and the simulator each have one. */
export interface VerificationEndpoints {
  config: Config;
  path: string;
  /** The id of the open verification, if there is one. */
  verificationId?: string;
  /** The e-mail address of the account that is being verified. */
  email?: string;
  /** Answers like `GET /api/mfa/status`. */
  statusUrl: string;
  /** Answers like `GET /api/time`. */
  timeUrl: string;
  /** Set if this browser is itself a paired phone of the account. */
  approverUrl?: string;
  answer: FormAction;
  challenge: FormAction;
  cancel: FormAction;
  leadTo(destination: string): string;
  /** Lets this tab replace a factor without another code, even if fetching the new device takes a while. */
  ticket?: string;
  /** Keeps the code field from taking focus, which would scroll past the content above it. */
  withoutAutoFocus?: boolean;
  /** Replaces the browser's own WebAuthn ceremony. */
  keyCeremony?: ReactNode;
}

export interface MethodProps {
  endpoints: VerificationEndpoints;
  step: VerifyingStep;
  offer: Offer;
}
