"use client";

import type { ComponentProps } from "react";
import { Select } from "@/components/ui/fields";
import { useFormState } from "@/components/ui/form";

/** A `Select` that shows a stored value. After each answer from the server it goes back to `defaultValue`. */
export function StateSelect(props: ComponentProps<typeof Select>) {
  const { round } = useFormState().state;
  return <Select key={`${round}:${props.defaultValue}`} autoComplete="off" {...props} />;
}
