import { directionOf } from "#lib/i18n/locales";
import { legalPages } from "#lib/model/legal-pages";
import type { Mail } from "#lib/model/senders";
import { escapeHtml as escape } from "#lib/platform/html";
import type { Look } from "#lib/theme/look";
import type { Theme } from "#lib/theme/theme";
import type { Letter, Writer } from "./templates/template.ts";

const LOGO_HEIGHT = 44;

/** Mail apps drop style sheets, variables and web fonts, so every value is written on its element. */
function stylesFor({ light: colour, shapes }: Look) {
  return {
    body: `margin:0;background:${colour.paper}`,
    page: `padding:24px;background:${colour.paper};color:${colour.ink};font:17px/1.5 ${shapes["font-text"]};overflow-wrap:break-word`,
    masthead: `margin:0 0 24px;padding-bottom:12px;border-bottom:3px double ${colour.ink};font:bold 26px/1.2 ${shapes["font-headings"]}`,
    code: "font:bold 32px/1.2 Menlo,Consolas,monospace;letter-spacing:4px",
    button: `display:inline-block;padding:12px 20px;border-radius:${shapes.radius};background:${colour.button};color:${colour["button-text"]};text-decoration:none`,
    url: `font-size:14px;color:${colour.muted};word-break:break-all`,
    footer: `margin-top:24px;padding-top:12px;border-top:1px solid ${colour.hairline};font-size:14px`,
    legalLink: `color:${colour.muted}`,
  };
}

/** One letter as text and as HTML, in the paper's look. */
export function layOutMail(theme: Theme, { config, locale, t }: Writer, to: string, letter: Letter): Mail {
  const { subject, opening, code, link, closing } = letter;
  const style = stylesFor(theme.look);
  const url = link && config.APP_URL + link.path;
  const name = escape(config.PAPER_NAME);
  // Where the picture is not loaded, its alt text stands in the masthead's type.
  const masthead = theme.logo
    ? `<img src="${config.APP_URL}${theme.logo.mail.url}" alt="${name}" height="${LOGO_HEIGHT}" style="max-width:100%;object-fit:contain">`
    : name;
  const legalLinks = legalPages(config).map(
    (page) =>
      `<a href="${escape(page.url)}" style="${style.legalLink}">${escape(t(`site.legal.${page.name}`))}</a>`,
  );
  const paragraphs = (lines: string[]) => lines.map((line) => `<p>${escape(line)}</p>`).join("");
  const language = `lang="${locale}" dir="${directionOf(locale)}"`;
  const html = [
    `<!doctype html><html ${language}><head><meta charset="utf-8">`,
    `<meta name="viewport" content="width=device-width, initial-scale=1"><title>${escape(subject)}</title></head>`,
    // Web mail throws <html> and <body> away, so the element inside them repeats the language and the background.
    `<body style="${style.body}"><div ${language} style="${style.page}"><div style="max-width:520px;margin:auto">`,
    `<h1 style="${style.masthead}">${masthead}</h1>`,
    paragraphs(opening),
    code && `<p style="${style.code}"><span dir="ltr">${escape(code)}</span></p>`,
    url && `<p><a href="${escape(url)}" style="${style.button}">${escape(link.label)}</a></p>`,
    // For a reader whose mail app opens links in a browser of its own, or who checks a link before following it.
    url && `<p dir="ltr" style="${style.url}">${escape(url)}</p>`,
    paragraphs(closing),
    legalLinks.length > 0 && `<p style="${style.footer}">${legalLinks.join(" · ")}</p>`,
    "</div></div></body></html>",
  ];
  const text = [...opening, code, link && `${link.label}:\n${url}`, ...closing, config.PAPER_NAME];
  return {
    to,
    subject,
    text: `${text.filter(Boolean).join("\n\n")}\n`,
    html: html.filter(Boolean).join("\n"),
  };
}
