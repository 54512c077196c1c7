"use client";

import type { ReactNode } from "react";
import { useFormState } from "@/components/ui/form";
import styles from "./admin.module.css";

interface Props {
  /** What to tell the owner, shown under the pass. */
  advice: ReactNode;
  /** The form's own content, which the pass replaces. */
  children: ReactNode;
}

/** The pass comes only in its form's answer, so no reload can show it again. */
export function IssuedPassOr({ advice, children }: Props) {
  const { tone, data } = useFormState().state;
  if (tone !== "success" || typeof data !== "string") return children;
  return (
    <>
      <code className={styles.pass} dir="ltr" translate="no">
        {data}
      </code>
      {advice}
    </>
  );
}
