"use client";

import { useState } from "react";
import { useInBrowser } from "./use-in-browser";

interface Props {
  text: string;
  texts: Record<"copy" | "copied" | "notCopied", string>;
}

/** Not shown without JavaScript, because it could not copy anything. */
export function CopyButton({ text, texts }: Props) {
  const [result, setResult] = useState<"copied" | "notCopied">();
  if (!useInBrowser()) return null;

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setResult("copied");
    } catch {
      setResult("notCopied");
    }
  }
  return (
    <>
      <button type="button" className="button secondary compact" onClick={copy}>
        {texts.copy}
      </button>
      <span role="status" className="small">
        {result && texts[result]}
      </span>
    </>
  );
}
