"use client";

import { useState } from "react";
import { useFormState } from "@/components/ui/form";

/**
 * The version of the article that the editor started from. It must not change when the page is redrawn, or a
 * conflict would go unnoticed.
 */
export function VersionField({ version }: { version: number }) {
  const { values } = useFormState().state;
  const [first] = useState(values?.version ?? version);
  return <input type="hidden" name="version" value={values?.version ?? first} />;
}
