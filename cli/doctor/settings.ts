import { createLocator } from "#lib/mfa/risk/locator";
import type { Config } from "#lib/platform/config";
import { npmCopiesWarning } from "../npm-copies.ts";
import { failed, ok, warning, type Finding } from "./finding.ts";

export function checkSettings(config: Config): Finding {
  // systemd and Docker read no comment after a value, though a shell does.
  const commented = Object.entries(config).flatMap(([name, value]) =>
    /\s#\s/.test(String(value)) ? name : [],
  );
  if (commented.length > 0) {
    return failed(`A comment has become part of ${commented.join(" and ")}. Put it on a line of its own.`);
  }
  const npmCopies = npmCopiesWarning(config);
  if (config.mode === "local") {
    const mode = `Local mode at ${config.APP_URL}. For a live site, set APP_URL to its https address.`;
    return ok(npmCopies ? `${mode} ${npmCopies}` : mode);
  }
  if (config.TRUSTED_PROXIES.length === 0) {
    return warning("Every reader shares the proxy's address and its throttle. List it in TRUSTED_PROXIES.");
  }
  return npmCopies ? warning(npmCopies) : ok(`Production mode at ${config.APP_URL}.`);
}

export function checkLocations(config: Config): Finding {
  createLocator(config);
  return ok(config.GEO_DATABASE ? `${config.GEO_DATABASE} holds coordinates.` : "The bundled file is used.");
}
