"use client";

import type { ComponentProps, ReactNode } from "react";
import type { Credentials } from "#lib/provider/clients";
import { CopyButton } from "@/components/ui/copy-button";
import { useFormState } from "@/components/ui/form";
import styles from "./provider.module.css";

interface Props {
  labels: Record<keyof Credentials, string>;
  copyTexts: ComponentProps<typeof CopyButton>["texts"];
  /** The form's fields, for which the credentials then stand in. */
  children: ReactNode;
}

/** The secret comes only in its form's answer, so no reload can show it again. */
export function CredentialsOr({ labels, copyTexts, children }: Props) {
  const { state } = useFormState();
  if (state.tone !== "success" || !state.data) return children;
  const credentials = state.data as Credentials;
  return (
    <>
      <dl className={`facts ${styles.credentials}`}>
        {(["issuer", "clientId", "clientSecret"] as const).map(
          (name) =>
            credentials[name] && (
              <div key={name}>
                <dt>{labels[name]}</dt>
                <dd>
                  <code>{credentials[name]}</code>
                </dd>
              </div>
            ),
        )}
      </dl>
      {credentials.clientSecret && (
        <div className="row">
          <CopyButton text={credentials.clientSecret} texts={copyTexts} />
        </div>
      )}
    </>
  );
}
