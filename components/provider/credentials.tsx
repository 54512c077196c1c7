"use client";

import type { ComponentProps, ReactNode } from "react";
import type { Credentials } from "#lib/provider/clients";
import { CopyButton } from "@/components/ui/copy-button";
import { useFormState } from "@/components/ui/form";
import { Facts } from "@/components/ui/page";
import styles from "./provider.module.css";

interface Props {
  labels: Record<keyof Credentials, string>;
  copyTexts: ComponentProps<typeof CopyButton>["texts"];
  /** The form's fields, which the credentials replace. */
  children: ReactNode;
}

/** The secret comes only in its form's answer, so no reload can show it again. */
export function CredentialsOr({ labels, copyTexts, children }: Props) {
  const { state } = useFormState();
  if (state.tone !== "success" || !state.data) return children;
  const credentials = state.data as Credentials;
  const names = (["issuer", "clientId", "clientSecret"] as const).filter((name) => credentials[name]);
  return (
    <>
      <Facts
        facts={names.map((name) => [
          labels[name],
          <code key={name} className={styles.exact}>
            {credentials[name]}
          </code>,
        ])}
      />
      {credentials.clientSecret && (
        <div className="row">
          <CopyButton text={credentials.clientSecret} texts={copyTexts} />
        </div>
      )}
    </>
  );
}
