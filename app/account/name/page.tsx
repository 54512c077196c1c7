import { getTranslations } from "next-intl/server";
import { usernameOf } from "#lib/provider/claims";
import { guard } from "#lib/web/guard";
import { titled } from "#lib/web/title";
import { AccountPage } from "@/components/account/account-page";
import { Field, Submit } from "@/components/ui/fields";
import { Form } from "@/components/ui/form";
import { changeNameAction } from "./actions";

export const generateMetadata = titled((t) => t("account.name.title"));

export default async function NamePage() {
  const { visit } = await guard("signed-in");
  const t = await getTranslations("account.name");
  return (
    <AccountPage title={t("title")} lede={t("lede")}>
      <Form action={changeNameAction}>
        <Field
          name="name"
          label={t("label")}
          hint={t("hint", { username: usernameOf(visit.account) })}
          defaultValue={visit.account.name ?? ""}
          autoComplete="name"
          dir="auto"
        />
        <Submit>{t("submit")}</Submit>
      </Form>
    </AccountPage>
  );
}
