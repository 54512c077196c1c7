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

/** Gives two journeys. They start at a site's "Sign in" button, and at a "Register" button that sends prompt=create. */
function newcomers(release: Release, confirm: Confirm) {
  const site = release.connectSite();
  async function travel(opensSignUp: boolean) {
    const number = ++arrived;
    const email = `newcomer.${number}@example.com`;
    // Only ever looked up in the location database.
    const browser = openBrowser(release.origin, `81.3.${number >> 8}.${number & 255}`);
    const signIn = site.beginSignIn(opensSignUp ? { prompt: "create" } : {});
    await browser.visit(signIn.url);
    if (!opensSignUp) await browser.follow("Create an account");
    const mail = release.mail.nextTo(email);
    await browser.submit({ email });
    await confirm(browser, await mail);
    await signIn.finish(browser.url());
    return browser;
  }
  const journey = (opensSignUp: boolean): Journey => ({
    release,
    prepare: async (count) => Array.from({ length: count }, () => () => travel(opensSignUp)),
  });
  return { fromSignIn: journey(false), fromSignUp: journey(true) };
}

/** `against` is another checkout, whose readers choose a password. */
export async function measureNewcomers(cleanUp: AsyncDisposableStack, against?: string) {
  const start = async (checkout: string, settings: object, confirm: Confirm) => {
    const journeys = newcomers(
      await startRelease(cleanUp, checkout, { ...SIGN_IN_ONLY, ...settings }),
      confirm,
    );
    await costOf(journeys.fromSignIn, WARM_UP);
    return journeys;
  };
  const withoutCodes = { SIGN_IN_BY_CODE: "false" };
  const code = await start(PROJECT_ROOT, {}, byCode);
  const password = await start(PROJECT_ROOT, withoutCodes, byPassword);
  const other = against ? await start(against, withoutCodes, byPassword) : undefined;
  const figures = await alternate(ROUNDS, {
    byCode: () => costOf(code.fromSignIn),
    byCodeFromSignUp: () => costOf(code.fromSignUp),
    byPassword: () => costOf(password.fromSignIn),
    ...(other && { against: () => costOf(other.fromSignIn) }),
  });
  const toAgainst = ({ cpuMs }: typeof figures.byCode) =>
    figures.against && ratio(cpuMs, figures.against.cpuMs);
  return {
    ...figures,
    codeToAgainst: toAgainst(figures.byCode),
    codeFromSignUpToAgainst: toAgainst(figures.byCodeFromSignUp),
  };
}
