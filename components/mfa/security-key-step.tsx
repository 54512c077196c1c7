import { getTranslations } from "next-intl/server";
import { Form } from "@/components/ui/form";
import { answerValues, RememberDevice } from "./answer-form";
import type { MethodProps } from "./endpoints";
import { KeyCeremony } from "./key-ceremony";

export async function SecurityKeyStep(props: MethodProps) {
  const t = await getTranslations("verify.key");
  const { endpoints } = props;
  const texts = { start: t("start"), closed: t("closed"), unsupported: t("unsupported") };
  return (
    <Form action={endpoints.answer} values={answerValues(props)}>
      <p>{t("intro")}</p>
      <RememberDevice {...props} />
      {endpoints.keyCeremony ?? <KeyCeremony kind="get" begin={endpoints.challenge} texts={texts} />}
    </Form>
  );
}
