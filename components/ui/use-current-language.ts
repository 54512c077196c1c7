import { useState } from "react";
import { useUiTexts } from "./ui-texts";
import type { FormResult } from "./use-submission";

/**
 * The server wrote a form's message in the language of that moment. If the language changes, the message is
 * dropped and what was typed is kept.
 */
export function useInCurrentLanguage(answer: FormResult): FormResult {
  const { locale } = useUiTexts();
  const [shown, setShown] = useState({ answer, locale });
  if (shown.answer !== answer) setShown({ answer, locale });
  const isOutdated = shown.answer === answer && shown.locale !== locale && !answer.fault;
  return isOutdated && answer.message ? { values: answer.values, round: answer.round } : answer;
}
