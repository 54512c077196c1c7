"use client";

import type { ComponentProps, ReactNode } from "react";
import styles from "@/components/provider/provider.module.css";
import { CopyButton } from "@/components/ui/copy-button";
import { useFormState } from "@/components/ui/form";

interface Props {
  copyTexts: ComponentProps<typeof CopyButton>["texts"];
  /** The form's fields, which the new key replaces. */
  children: ReactNode;
}

/** The key comes only in its form's answer, so a later visit to the page cannot show it. */
export function NewKeyOr({ copyTexts, children }: Props) {
  const { state } = useFormState();
  if (state.tone !== "success" || !state.data) return children;
  const { key } = state.data as { key: string };
  return (
    <>
      <p>
        <code className={styles.exact} dir="ltr">
          {key}
        </code>
      </p>
      <div className="row">
        <CopyButton text={key} texts={copyTexts} />
      </div>
    </>
  );
}
