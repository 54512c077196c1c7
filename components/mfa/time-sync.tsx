import { getTranslations } from "next-intl/server";
import { withQuery } from "#lib/model/paths";
import { Facts } from "@/components/ui/page";
import { ClockCheck } from "./clock-check";
import type { VerificationEndpoints } from "./endpoints";

const SYSTEMS = ["ios", "android", "windows", "macos"] as const;

export async function TimeSync({ endpoints }: { endpoints: VerificationEndpoints }) {
  const t = await getTranslations("verify");
  const seconds = "{seconds}";
  const texts = {
    checking: t("clock.checking"),
    right: t("clock.right"),
    ahead: t("clock.ahead", { seconds }),
    behind: t("clock.behind", { seconds }),
    failed: t("clock.failed"),
  };
  return (
    <>
      <ClockCheck timeUrl={endpoints.timeUrl} texts={texts} />
      <Facts
        facts={SYSTEMS.map((system) => [t(`clock.systems.${system}.name`), t(`clock.systems.${system}.fix`)])}
      />
      <a className="button" href={withQuery(endpoints.path, { method: "TOTP" })}>
        {t("clock.done")}
      </a>
    </>
  );
}
