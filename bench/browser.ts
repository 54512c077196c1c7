import { send, type Answer } from "./load.ts";
import { REDIRECT_URI } from "./other-site.ts";
import { USER_AGENT } from "./readers.ts";

/** The site has said that it is too busy. */
export class Refused extends Error {
  afterMs = 0;
  hadSentForm = false;
}

const ENTITIES: Record<string, string> = { "&quot;": '"', "&amp;": "&", "&#x27;": "'" };
const BOUNDARY = "----benchmark";

const attribute = (tag: string, name: string) =>
  new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1]?.replace(/&[#\w]+;/g, (each) => ENTITIES[each] ?? each);

/** Reading each style sheet once spares the cores that the load shares with the site. */
const fontsByStyleSheet = new Map<string, string[]>();

export type Browser = ReturnType<typeof openBrowser>;

/** A browser with an empty cache. It fetches all that a page needs, once, and sends forms as HTML does. */
export function openBrowser(origin: string, ip: string) {
  const cookies = new Map<string, string>();
  const cached = new Set<string>();
  let page = { url: "", html: "" };
  let bytes = 0;
  /** Pages drawn, and the requests that the reader waits for one after another. Neither counts files. */
  const counts = { pages: 0, roundTrips: 0 };
  let hadSentForm = false;

  const cookie = () => [...cookies].map((pair) => pair.join("=")).join("; ");

  async function ask(url: string, headers: Record<string, string>, body?: string): Promise<Answer> {
    const sent = performance.now();
    hadSentForm ||= body !== undefined;
    const answer = await send({
      url,
      body,
      headers: {
        ...(page.url && { referer: page.url }),
        ...(cookies.size > 0 && { cookie: cookie() }),
        "accept-encoding": "gzip, deflate, br, zstd",
        "accept-language": "en-GB,en;q=0.9",
        "user-agent": USER_AGENT,
        "x-forwarded-for": ip,
        ...headers,
      },
      isRight: ({ status }) => status < 400 || status === 503,
    });
    // A form that finds no room for its hash comes back with its page, and a notice.
    if (answer.status === 503 || (body && answer.text.includes("We are very busy")))
      throw Object.assign(new Refused("The site is too busy"), {
        afterMs: performance.now() - sent,
        hadSentForm,
      });
    bytes += answer.bytes;
    for (const line of answer.cookies) {
      const [, name = "", value] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) cookies.set(name, value);
      else cookies.delete(name);
    }
    return answer;
  }

  async function fetchOnce(url: string): Promise<void> {
    if (cached.has(url)) return;
    cached.add(url);
    const answer = await ask(url, { accept: "*/*" });
    if (!url.endsWith(".css")) return;
    const fonts =
      fontsByStyleSheet.get(url) ?? latinFonts(answer.text).map((font) => new URL(font, url).href);
    fontsByStyleSheet.set(url, fonts);
    await Promise.all(fonts.map(fetchOnce));
  }

  /** Follows redirects, up to the one that leads back to another site. */
  async function navigate(url: string, headers = {}, body?: string): Promise<void> {
    if (url.startsWith(REDIRECT_URI)) return void (page = { url, html: "" });
    counts.roundTrips++;
    const answer = await ask(url, { accept: "text/html,*/*;q=0.8", ...headers }, body);
    if (answer.location) return navigate(new URL(answer.location, url).href);
    counts.pages++;
    page = { url, html: answer.text };
    await Promise.all(filesOf(page.html).map((file) => fetchOnce(origin + file)));
  }

  function sendForm(holding: string, typed: Record<string, string>) {
    const form = page.html.match(/<form.*?<\/form>/gs)?.find((each) => each.includes(holding));
    if (!form) throw new Error(`${page.url} has no form with ${holding}`);
    const hidden = (form.match(/<input[^>]*type="hidden"[^>]*>/g) ?? []).map((tag) => [
      attribute(tag, "name"),
      attribute(tag, "value") ?? "",
    ]);
    const parts = [...hidden, ...Object.entries(typed)].map(
      ([name, value]) =>
        `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
    );
    const headers = { origin, "content-type": `multipart/form-data; boundary=${BOUNDARY}` };
    return navigate(page.url, headers, `${parts.join("")}--${BOUNDARY}--\r\n`);
  }

  return {
    cookie,
    visit: (url: string) => navigate(new URL(url, origin).href),
    url: () => page.url,
    counts: () => counts,
    bytes: () => bytes,

    /** Follows the link with this text. */
    follow(text: string) {
      const link = page.html.match(/<a [^>]*>[^<]*/g)?.find((each) => each.endsWith(`>${text}`));
      const href = link && attribute(link, "href");
      if (!href) throw new Error(`${page.url} has no link "${text}"`);
      return navigate(new URL(href, page.url).href);
    },

    /** Sends the form that has the first of these fields. */
    submit: (typed: Record<string, string>) => sendForm(`name="${Object.keys(typed)[0]}"`, typed),
    /** Sends the form that has a button with this text. */
    press: (text: string) => sendForm(`>${text}</button>`, {}),

    expect(text: string): void {
      if (!page.html.includes(text)) throw new Error(`${page.url} does not say ${text}`);
    },
  };
}

function filesOf(html: string): string[] {
  const tags = html.match(/<script [^>]*src=[^>]*>|<link [^>]*>/g) ?? [];
  return tags
    .filter((tag) => !/ nomodule/i.test(tag))
    .flatMap((tag) => attribute(tag, "src") ?? attribute(tag, "href") ?? []);
}

/** A page in English needs only the faces whose range begins with ASCII. */
function latinFonts(css: string): string[] {
  const faces = css.match(/@font-face\s*\{[^}]*unicode-range:\s*U\+(\?\?|0+-0*FF)[^}]*\}/gi) ?? [];
  return faces.flatMap((face) => /url\("?([^")]+)/.exec(face)?.[1] ?? []);
}
