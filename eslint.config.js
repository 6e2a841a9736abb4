import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** A layer imports only from the layers before it. */
const LAYERS = [
  ["core"],
  ["numerics", "kernels"],
  ["rotor", "vortex", "wake", "flight"],
  ["operators"],
  ["pipeline"],
  ["cli"],
];
const after = (index) => LAYERS.slice(index + 1).flat();

const KERNELS = "src/kernels/assembly/*.ts";

const folders = (names, message) => ({ regex: `^\\.\\./(.*/)?(${names.join("|")})/`, message });
const PURE = {
  regex: "^(rxjs$|node:(?!zlib$))",
  message: "Use plain functions here: no RxJS, no I/O.",
};
const CORE_ONLY = folders(
  [...after(0), "simulators"],
  "Adapters know core and their formats only.",
);

const restrict = (files, ...patterns) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const layerRules = LAYERS.slice(0, -1).flatMap((names, index) =>
  names.map((name) =>
    restrict(
      [`src/${name}/**`],
      folders(
        [...after(index), "adapters", "simulators"],
        "Imports point one way: see docs/architecture.md.",
      ),
      ...(["numerics", "rotor", "vortex", "wake", "flight"].includes(name) ? [PURE] : []),
    ),
  ),
);

export default defineConfig(
  { ignores: ["dist/"] },
  js.configs.recommended,
  {
    files: ["**/*.{ts,tsx}"],
    ignores: ["test/**", "examples/**", KERNELS],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      eqeqeq: "error",
    },
  },
  // AssemblyScript has types of its own, which its compiler checks.
  { files: ["{test,examples}/**/*.ts", KERNELS], extends: [tseslint.configs.recommended] },
  { files: ["examples/*.mjs"], languageOptions: { globals: { fetch: "readonly" } } },
  // The SDK prefers its new schema, but a lab's Grafana may be old, and all read the classic one.
  {
    files: ["dashboards/grafana/dashboards.ts"],
    rules: { "@typescript-eslint/no-deprecated": "off" },
  },
  ...layerRules,
  restrict(["adapters/**"], CORE_ONLY),
  restrict(["adapters/formats/**"], CORE_ONLY, PURE),
  restrict(
    ["simulators/**"],
    folders(after(0), "Simulators do not call the estimators that they test."),
  ),
  {
    files: ["src/{numerics,rotor,vortex,wake,flight,operators}/**"],
    rules: {
      "no-restricted-globals": [
        "error",
        ...["Date", "performance", "process", "setTimeout", "setInterval"].map((name) => ({
          name,
          message: "Analysis runs on event time, so that a replay reproduces it.",
        })),
      ],
    },
  },
);
