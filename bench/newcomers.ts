// A new reader's whole way in from another site, where Presspass is only the paper's sign-in.
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { openBrowser, type Browser } from "./browser.ts";
import { costOf, ROUNDS, WARM_UP, type Journey } from "./journey.ts";
import { alternate, ratio } from "./load.ts";
import { PASSWORD } from "./presspass.ts";
import { startRelease, type Release } from "./release.ts";

const SIGN_IN_ONLY = { PAPER_URL: "https://paper.invalid" };

/** What the reader does with the mail that signing up has sent. */
type Confirm = (browser: Browser, mail: string) => Promise<void>;

const byCode: Confirm = (browser, mail) => browser.submit({ code: /^\d{6,8}$/m.exec(mail)?.[0] ?? "" });

const byPassword: Confirm = async (browser, mail) => {
  await browser.visit(/http\S+token=[\w-]+/.exec(mail)?.[0] ?? "");
  await browser.submit({ password: `kettle harbour ${PASSWORD}` });
  if (browser.url().includes("/welcome")) await browser.follow("Not now");
};

let arrived = 0;

function newcomers(release: Release, confirm: Confirm): Journey {
  const site = release.connectSite();
  async function travel() {
    const number = ++arrived;
    const email = `newcomer.${number}@example.com`;
    // Only ever looked up in the location database.
    const browser = openBrowser(release.origin, `81.3.${number >> 8}.${number & 255}`);
    const signIn = site.beginSignIn();
    await browser.visit(signIn.url);
    await browser.follow("Create an account");
    const mail = release.mail.nextTo(email);
    await browser.submit({ email });
    await confirm(browser, await mail);
    await signIn.finish(browser.url());
    return browser;
  }
  return { release, prepare: async (count) => Array.from({ length: count }, () => travel) };
}

/** `against` is another checkout, whose readers choose a password. */
export async function measureNewcomers(cleanUp: AsyncDisposableStack, against?: string) {
  const start = async (checkout: string, settings: object, confirm: Confirm) => {
    const journey = newcomers(
      await startRelease(cleanUp, checkout, { ...SIGN_IN_ONLY, ...settings }),
      confirm,
    );
    await costOf(journey, WARM_UP);
    return () => costOf(journey);
  };
  const withoutCodes = { SIGN_IN_BY_CODE: "false" };
  const figures = await alternate(ROUNDS, {
    byCode: await start(PROJECT_ROOT, {}, byCode),
    byPassword: await start(PROJECT_ROOT, withoutCodes, byPassword),
    ...(against && { against: await start(against, withoutCodes, byPassword) }),
  });
  return { ...figures, codeToAgainst: figures.against && ratio(figures.byCode.cpuMs, figures.against.cpuMs) };
}
