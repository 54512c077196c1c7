"use client";

import { createContext, use, useId, type ReactNode } from "react";

const Drawing = createContext("");

/** `seed` is random, and new each time that the server draws the page. */
export function FormKeys({ seed, children }: { seed: string; children: ReactNode }) {
  return <Drawing value={seed}>{children}</Drawing>;
}

/** A key for one form in one render of the page. The server uses it to recognise a form that is sent twice. */
export const useFormKey = () => use(Drawing) + useId();
