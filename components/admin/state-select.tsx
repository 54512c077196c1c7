"use client";

import type { ComponentProps } from "react";
import { Select } from "@/components/ui/fields";
import { useFormState } from "@/components/ui/form";

/** A list that also shows how things stand. After each answer it goes back to `defaultValue`, the stored value. */
export function StateSelect(props: ComponentProps<typeof Select>) {
  const { round } = useFormState().state;
  return <Select key={`${round}:${props.defaultValue}`} autoComplete="off" {...props} />;
}
