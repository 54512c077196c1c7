"use client";

import { createContext, use, type ReactNode } from "react";
import type en from "@/messages/en/site.json";

/**
 * The few texts that client components look up themselves. All others come as props, so the browser loads no
 * catalogue.
 */
export type UiTexts = typeof en.ui & { locale: string };

const Texts = createContext<UiTexts | null>(null);

export function UiTextsProvider({ texts, children }: { texts: UiTexts; children: ReactNode }) {
  return <Texts value={texts}>{children}</Texts>;
}

export function useUiTexts(): UiTexts {
  const texts = use(Texts);
  if (!texts) throw new Error("UiTextsProvider is missing");
  return texts;
}
