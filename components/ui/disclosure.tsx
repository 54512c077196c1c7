"use client";

import type { ComponentProps } from "react";
import { useFormState } from "./form";

/** Fields that are folded away. They open if their form comes back with what was typed, as after an error. */
export function Disclosure(props: ComponentProps<"details">) {
  return <details {...props} open={Boolean(useFormState().state.values)} />;
}
