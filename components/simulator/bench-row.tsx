import { getTranslations } from "next-intl/server";
import { startedRecovery } from "#lib/model/recovery";
import { JUMPS, namesIn, PLACES, SKEWS, USER_AGENTS } from "#lib/simulator/conditions";
import type { BenchRow } from "#lib/simulator/needs";
import { KEY_BEHAVIOURS } from "#lib/simulator/software-key";
import { Choice, oneOf } from "./choice";
import type { ViewProps } from "./props";

const FAULTS = ["nextRequestFails", "deliveryIsDown"] as const;

export async function Row({ row, view, actions }: ViewProps & { row: BenchRow }) {
  const t = await getTranslations("simulator");
  const { conditions } = view.scene.state;
  const { place, browser, skew, key } = conditions;
  const isWaiting = startedRecovery(view.scene.ctx, view.profile.account);
  const jumps = namesIn(JUMPS).filter((jump) => jump !== "recovery" || isWaiting);
  const rows = {
    time: {
      label: t("conditions.time.label"),
      options: jumps.map((value) => ({ name: "jump", value, label: t(`conditions.time.${value}`) })),
    },
    place: {
      label: t("conditions.place.label"),
      options: oneOf("place", namesIn(PLACES), place, (each) => t(`conditions.place.${each}`)),
    },
    browser: {
      label: t("conditions.browser"),
      options: oneOf("browser", namesIn(USER_AGENTS), browser, String),
    },
    faults: {
      label: t("conditions.faults.label"),
      options: FAULTS.map((name) => ({
        name,
        value: String(!conditions[name]),
        label: t(`conditions.faults.${name}`),
        pressed: conditions[name],
      })),
    },
    skew: {
      label: t("devices.app.clock"),
      options: oneOf("skew", namesIn(SKEWS), skew, (each) => t(`devices.app.skews.${each}`)),
    },
    key: {
      label: t("devices.key.label"),
      options: oneOf("key", KEY_BEHAVIOURS, key, (each) => t(`devices.key.${each}.name`)),
    },
  };
  return <Choice action={row === "time" ? actions.travelAction : actions.conditionsAction} {...rows[row]} />;
}
