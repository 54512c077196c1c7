import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores([
    "**/.next/",
    ".data/",
    ".npm-copies/",
    "**/generated/",
    "test-results/",
    "**/next-env.d.ts",
  ]),
  typescript.configs.strict,
  {
    files: ["{app,cli,components,lib,server}/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        { property: "normalize", message: "It can take seconds on hostile text. Use normaliseUnicode." },
      ],
    },
  },
  {
    files: ["{app,components}/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          name: "next/navigation",
          importNames: ["useRouter"],
          message: "A failed router request loses the page. Use redraw().",
        },
      ],
    },
  },
  { files: ["components/**"], ...reactHooks.configs.flat.recommended },
);
