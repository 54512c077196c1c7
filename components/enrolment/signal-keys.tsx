"use client";

import { useEffect } from "react";

/**
 * Tells the browser which of the account's keys are left, and under which e-mail address to offer them. The browser
 * deletes any passkey that the list lacks, so the list is fetched now: Back can bring up an old page.
 */
export function SignalKeys() {
  useEffect(() => {
    // A browser without the Signal API goes on offering the passkey, which harms nothing.
    signalKeysLeft().catch(() => undefined);
  }, []);
  return null;
}

async function signalKeysLeft() {
  const [{ sendSignal }, response] = await Promise.all([
    import("@/components/mfa/webauthn"),
    fetch("/api/security/keys"),
  ]);
  if (!response.ok) return;
  const keys = (await response.json()) as {
    rpID: string;
    userID: string;
    userName: string;
    allAcceptedCredentialIDs: string[];
  };
  await sendSignal({ signalName: "allAcceptedCredentials", ...keys });
  await sendSignal({ signalName: "currentUserDetails", ...keys, userDisplayName: keys.userName });
}
