"use client";

import { useEffect, type ComponentProps } from "react";
import { keepInTab, keptInTab } from "@/components/ui/tab-memory";

const NAME = "typed-address";

const emailField = () => document.querySelector<HTMLInputElement>("input[name=email]");

/** Takes the e-mail address typed on this page along to the next. */
export function CarryingLink(props: ComponentProps<"a">) {
  return <a {...props} onClick={() => keepInTab(NAME, emailField()?.value ?? null)} />;
}

/** Fills in the e-mail address that a `CarryingLink` brought, once. */
export function CarriedEmail() {
  useEffect(() => {
    const field = emailField();
    if (field) field.value ||= keptInTab(NAME) ?? "";
    keepInTab(NAME, null);
  }, []);
  return null;
}
