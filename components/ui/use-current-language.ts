import { useState } from "react";
import { useUiTexts } from "./ui-texts";
import type { FormResult } from "./use-submission";

/** A form's answer was worded by the server. After a change of language, only what was typed is kept of it. */
export function useInCurrentLanguage(answer: FormResult): FormResult {
  const { locale } = useUiTexts();
  const [shown, setShown] = useState({ answer, locale });
  if (shown.answer !== answer) setShown({ answer, locale });
  const isOutdated = shown.answer === answer && shown.locale !== locale && !answer.fault;
  return isOutdated && answer.message ? { values: answer.values, round: answer.round } : answer;
}
