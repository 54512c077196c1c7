// Lowest first. A folder imports only from rows above its own, types included, and never from its neighbours.
const LIB = [
  ["platform", "i18n"],
  ["theme"],
  ["model"],
  ["audit", "throttle", "jobs"],
  ["accounts"],
  ["session", "delivery"],
  ["mfa", "links", "upkeep"],
  ["personal-data", "revocation"],
  ["sign-in", "sign-up", "recovery", "enrolment", "self-service", "admin", "paper", "provider", "import"],
  ["web"],
  ["simulator"],
];
const MFA = [["machine"], ["factors", "risk"], ["pipeline"], ["step-up"]];

const inAny = (parent, folders) => `^${parent}/(${folders.join("|")})/`;

/** A folder that no row names may import nothing beside it, and nothing beside it may import it. */
function layered(parent, rows) {
  const rule = (from, allowed) => ({
    name: "layers",
    severity: "error",
    from,
    to: { path: `^${parent}/`, pathNot: inAny(parent, ["generated", "$1", ...allowed]) },
  });
  return [
    ...rows.map((row, index) => rule({ path: inAny(parent, row) }, rows.slice(0, index).flat())),
    rule({ path: `^${parent}/([^/]+)`, pathNot: inAny(parent, rows.flat()) }, []),
  ];
}

const barred = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    barred("no-circles", {}, { circular: true }),
    barred("unresolved", {}, { couldNotResolve: true }),
    ...layered("lib", LIB),
    ...layered("lib/mfa", MFA),
    barred("lib-stands-alone", { path: "^lib/" }, { path: "^(app|components|server|cli|scripts)/" }),
    barred("components-know-no-route", { path: "^components/" }, { path: "^(app|server|cli)/" }),
    barred("pages-get-the-runtime-handed-over", { path: "^app/" }, { path: "^(server|cli)/" }),
    barred(
      "only-web-knows-the-framework",
      { path: "^lib/", pathNot: "^lib/(web|simulator)/" },
      { path: "node_modules/(@types/)?(next|react|react-dom)/" },
    ),
    // The rest asks the sample paper through `HostedPaper`, which server/runtime.ts plugs in.
    barred(
      "the-sample-paper-is-a-guest",
      { pathNot: "^(app/(page\\.tsx|articles/|newsroom/)|(lib|components)/paper/|server/runtime\\.ts)" },
      { path: "^(lib|components)/paper/" },
    ),
    barred(
      "only-the-simulator-imports-the-simulator",
      { path: "^(app|components)/", pathNot: "^(app/test/verify-mfa|components/simulator)/" },
      { path: "^(lib|components)/simulator/" },
    ),
  ],
  options: {
    doNotFollow: { path: "node_modules|^lib/generated/" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default", "types"],
    },
  },
};
