"use client";

import { redraw } from "@/components/ui/redraw";
import { usePoll } from "@/components/ui/use-poll";

/** Redraws the page when its content is out of date. `mark` is a summary of the content that the page shows now. */
export function PromptWatcher({ mark }: { mark: string }) {
  usePoll<{ mark: string }>("/api/approver/prompts", (answer) => {
    if (answer.mark !== mark) void redraw();
  });
  return null;
}
