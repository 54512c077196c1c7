"use client";

import { redraw } from "@/components/ui/redraw";
import { usePoll } from "@/components/ui/use-poll";

/** Has the page drawn again when the server has something other than `mark` to show. */
export function PromptWatcher({ mark }: { mark: string }) {
  usePoll<{ mark: string }>("/api/approver/prompts", (answer) => {
    if (answer.mark !== mark) void redraw();
  });
  return null;
}
