import { directionOf } from "#lib/i18n/locales";
import type { Mail } from "#lib/model/senders";
import type { Letter, Writer } from "./templates/template.ts";

const escape = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

// Not Georgia: it lacks most Vietnamese letters, which would each be borrowed from another font.
const SERIF = "'Times New Roman','Noto Serif','Liberation Serif',serif";

const STYLE = {
  body: `margin:0;padding:24px;background:#faf7f0;color:#1c1a17;font:18px/1.5 ${SERIF};overflow-wrap:break-word`,
  masthead: "margin:0 0 24px;padding-bottom:12px;border-bottom:3px double #1c1a17;font-size:26px",
  code: "font:bold 32px/1.2 Menlo,Consolas,monospace;letter-spacing:4px",
  link: "display:inline-block;padding:12px 20px;background:#1c1a17;color:#fff;text-decoration:none",
  address: "font-size:14px;color:#5c564c;word-break:break-all",
};

/** One letter as text and as HTML, in the paper's style. */
export function layOutMail({ config, locale }: Writer, to: string, letter: Letter): Mail {
  const { subject, opening, code, link, closing } = letter;
  const url = link && config.APP_URL + link.path;
  const paragraphs = (lines: string[]) => lines.map((line) => `<p>${escape(line)}</p>`).join("");
  const html = [
    `<!doctype html><html lang="${locale}" dir="${directionOf(locale)}"><head><meta charset="utf-8">`,
    `<meta name="viewport" content="width=device-width, initial-scale=1"><title>${escape(subject)}</title></head>`,
    `<body style="${STYLE.body}"><div style="max-width:520px;margin:auto">`,
    `<h1 style="${STYLE.masthead}">${escape(config.PAPER_NAME)}</h1>`,
    paragraphs(opening),
    code && `<p style="${STYLE.code}">${escape(code)}</p>`,
    url && `<p><a href="${escape(url)}" style="${STYLE.link}">${escape(link.label)}</a></p>`,
    // For a reader whose mail app opens links in a browser of its own, or who checks a link before following it.
    url && `<p style="${STYLE.address}">${escape(url)}</p>`,
    paragraphs(closing),
    "</div></body></html>",
  ];
  const text = [...opening, code, link && `${link.label}:\n${url}`, ...closing, config.PAPER_NAME];
  return {
    to,
    subject,
    text: `${text.filter(Boolean).join("\n\n")}\n`,
    html: html.filter(Boolean).join("\n"),
  };
}
