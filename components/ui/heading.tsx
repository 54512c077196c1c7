"use client";

import { useEffect, useRef, type ReactNode } from "react";

let pageHasLoaded = false;

/** The page's title. It takes focus when the screen changes without a page load and nothing else has focus. */
export function Heading({ children }: { children: ReactNode }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (pageHasLoaded && document.activeElement === document.body) heading.current?.focus();
    pageHasLoaded = true;
  }, [children]);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {children}
    </h1>
  );
}
