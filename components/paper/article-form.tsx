import { getLocale, getTranslations } from "next-intl/server";
import { languageName, offeredLocales } from "#lib/i18n/locales";
import { DESKS, type Article } from "#lib/paper/article";
import { LIMITS } from "#lib/paper/edit";
import type { FormAction } from "#lib/web/form-state";
import { Checkbox, Field, Select, Submit, TextArea } from "@/components/ui/fields";
import { GuardedForm } from "@/components/ui/guarded-form";
import { Moment } from "@/components/ui/moment";
import { Options } from "@/components/ui/options";
import { WarnBeforeLeaving } from "@/components/ui/warn-before-leaving";
import { ArticleBody } from "./article-view";
import { Labels } from "./labels";
import styles from "./newsroom.module.css";
import { VersionField } from "./version-field";

interface Props {
  id: string;
  /** Null for a new one. */
  article: Article | null;
  save: FormAction;
}

export async function ArticleForm({ id, article, save }: Props) {
  const [t, locale] = await Promise.all([getTranslations(), getLocale()]);
  const textField = (name: keyof typeof LIMITS) => ({
    name,
    label: t(`newsroom.fields.${name}`),
    hint: t(`newsroom.hints.${name}`, { limit: LIMITS[name] }),
    defaultValue: article?.[name],
  });
  const isPublished = article?.status === "published";
  return (
    <GuardedForm id={`article:${id}`} action={save} values={{ id }} className={`stack ${styles.form}`}>
      <WarnBeforeLeaving />
      <VersionField version={article?.version ?? 0} />
      <Field {...textField("headline")} autoComplete="off" required />
      <TextArea {...textField("standfirst")} rows={2} />
      <TextArea {...textField("body")} rows={14} required />
      <div className={styles.choices}>
        <Select name="desk" label={t("newsroom.fields.desk")} defaultValue={article?.desk}>
          <Options values={DESKS} labelOf={(desk) => t(`paper.desks.${desk}`)} />
        </Select>
        <Select
          name="language"
          label={t("newsroom.fields.language")}
          defaultValue={article?.language ?? locale}
        >
          {[...new Set([...offeredLocales(), article?.language ?? locale])].map((language) => (
            <option key={language} value={language} lang={language}>
              {languageName(language)}
            </option>
          ))}
        </Select>
      </div>
      <Checkbox
        name="subscribersOnly"
        label={t("newsroom.fields.subscribersOnly")}
        defaultChecked={article?.subscribersOnly}
      />
      <div className="row">
        <Submit className={isPublished ? "button" : "button secondary"}>{t("newsroom.save")}</Submit>
        {!isPublished && (
          <Submit name="publish" value="on">
            {t("newsroom.saveAndPublish")}
          </Submit>
        )}
        <a href="/newsroom">{t("newsroom.back")}</a>
      </div>
    </GuardedForm>
  );
}

/** The article as it is saved now. It previews a draft, and after a conflict it shows the other editor's text. */
export async function SavedVersion({ article }: { article: Article }) {
  const t = await getTranslations("newsroom");
  return (
    <details className={styles.saved}>
      <summary>
        {t("savedVersion")}{" "}
        <span className="small">
          <Moment at={article.updatedAt} />
        </span>
      </summary>
      <div className="stack">
        <Labels article={article} />
        <h2 lang={article.language}>{article.headline}</h2>
        <p lang={article.language} className="lede">
          {article.standfirst}
        </p>
        <ArticleBody article={article} />
      </div>
    </details>
  );
}
