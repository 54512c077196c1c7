// Started by run.ts, inside its mount namespace. Every command and setting is read from the page itself.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { parseEnv, promisify } from "node:util";
import { randomToken } from "#lib/platform/keys";
import { freePort } from "#lib/platform/ports";
import { PROJECT_ROOT } from "#lib/platform/project-root";
import { apiClient } from "../support/api-client.ts";
import { startMailServer } from "../support/mail-server.ts";

/** The aim is 700. An install takes the newest packages that fit, so this leaves them some room to grow. */
const MOST_MEGABYTES = 750;
const ROOTS_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

const page = readFileSync(`${PROJECT_ROOT}/docs/running/deployment.md`, "utf8");
const blocks = [...page.matchAll(/^```\w+\n(.*?)^```/gms)].map((match) => match[1]);
const blockWith = (text) =>
  blocks.find((block) => block.includes(text)) ?? assert.fail(`No block has ${text}`);
const unit = parseEnv(blockWith("[Service]").replace(/^[#[].*\n/gm, ""));

/** Root's shell. It keeps the settings that lead npm and micromamba to their mirrors, but none of `npm run`'s. */
async function asRoot(script) {
  const own = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name));
  const env = { ...Object.fromEntries(own), PATH: ROOTS_PATH };
  return (await promisify(execFile)("bash", ["-ec", script], { cwd: "/", env })).stdout;
}

/** Starts the unit's command as systemd would: as its user, in its folder, and with only its settings. */
function startUnit(overrides = {}) {
  const env = {
    ...parseEnv(unit.Environment),
    ...parseEnv(readFileSync(unit.EnvironmentFile, "utf8")),
    ...overrides,
  };
  const user = [`--reuid=${unit.User}`, `--regid=${unit.User}`, "--init-groups"];
  const child = spawn("setpriv", [...user, ...unit.ExecStart.split(" ")], {
    cwd: unit.WorkingDirectory,
    env,
  });
  const lines = [];
  const closed = once(child, "close").then(([code]) => code);
  const ready = new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      createInterface(stream).on(
        "line",
        (line) => lines.push(line) && /"msg":"ready"/.test(line) && resolve(true),
      );
  });
  return {
    log: () => lines.join("\n"),
    hasStarted: Promise.race([ready, closed.then(() => false)]),
    stop: () => (child.kill("SIGTERM"), closed),
  };
}

assert(!existsSync(unit.WorkingDirectory), `This machine has a ${unit.WorkingDirectory} of its own`);
await asRoot(blockWith("useradd").replace("/path/to/presspass.tgz", process.argv[2]));
const megabytes = parseInt(await asRoot(`du -sm ${unit.WorkingDirectory}`));

// The page's example hosts are replaced by loopback, and its database by the embedded one.
const mail = await startMailServer();
const PORT = await freePort();
const filledIn = blockWith("SECRET_KEYS=")
  .replace(/^DATABASE_URL=.*$/m, `PORT=${PORT}`)
  .replace(/^SMTP_URL=.*$/m, `SMTP_URL=${mail.url}`)
  .replace(/=$/gm, () => `=${randomToken()}`);
writeFileSync(unit.EnvironmentFile, filledIn, { mode: 0o600 });

const service = startUnit();
try {
  assert(await service.hasStarted, `The service did not start:\n${service.log()}`);
  const printed = await asRoot(blockWith("presspass doctor"));
  assert.match(printed, /^ok +settings/m);
  assert.equal(mail.messages[0]?.to, "chief@example.com");

  const admin = { email: "chief@example.com", password: /password\W+(\S+)/i.exec(printed)[1] };
  const client = apiClient({ url: `http://127.0.0.1:${PORT}` });
  assert.equal((await client.get("/sign-in")).http, 200);
  assert.equal((await client.signIn(admin)).outcome, "SUCCESS");
  assert.doesNotMatch(service.log(), /Building|third party/, "The start had to build, or used an npm copy");
} finally {
  const code = await service.stop();
  await mail.close();
  assert.equal(code, 0, service.log());
}
assert.equal(await asRoot(`find ${unit.WorkingDirectory}/.data ! -user ${unit.User}`), "");

// An operator who builds as root all the same is told how to mend that.
const DATA_DIR = `${unit.WorkingDirectory}/made-by-root`;
await asRoot(`cd ${unit.WorkingDirectory} && ${unit.Environment} DATA_DIR=${DATA_DIR} npx presspass --help`);
const refused = startUnit({ DATA_DIR });
assert.equal(await refused.hasStarted.finally(refused.stop), false);
assert.match(refused.log(), /EACCES.*chown -R/);

console.log(`The deployment page works. Installed and built, the site takes ${megabytes} MB.`);
assert(megabytes < MOST_MEGABYTES, `That is not under ${MOST_MEGABYTES} MB`);
