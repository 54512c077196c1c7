"use client";

import { Page } from "@/components/ui/page";
import { useUiTexts } from "@/components/ui/ui-texts";

export default function ErrorPage() {
  const texts = useUiTexts();
  return (
    <Page title={texts.errorTitle} lede={texts.errorLede}>
      <button className="button" onClick={() => location.reload()}>
        {texts.reload}
      </button>
    </Page>
  );
}
