const fs = require("node:fs");
const path = require("node:path");
const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const typescript = require("typescript-eslint");

const LIB = path.join(__dirname, "lib");

/** A folder of lib/ imports only from the rows above its own, types included. */
const LAYERS = [
  ["core"],
  ["transport", "store"],
  ["light"],
  ["engine"],
  ["device"],
  ["families"],
  ["surface"],
  ["controls"],
  ["integrations"],
  ["api"],
];
/** What of the engine a family may not import: it has `DriverPort` instead. */
const ENGINE_INSIDES = ["engine/engine", "engine/lane", "engine/jobs", "engine/connection"];

const partsOf = (file) => path.relative(LIB, file).split(path.sep);
const layerOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));
const isFamily = ([folder, name = ""]) =>
  folder === "families" && fs.existsSync(path.join(LIB, folder, name, "index.ts"));

/** Why a file of lib/ may not import this path, if it may not. Both are split into their parts below lib/. */
function objection(from, to) {
  if (to[0] === "..") return "lib/ imports nothing from outside it";
  if (from[0] === "index.ts") return undefined;
  if (layerOf(from[0]) < 0) return "this file is in none of the folders that LAYERS lists";
  if (isFamily(from) && to[0] === "families" && to[1] !== from[1]) return "a family knows no other";
  if (["device", "families"].includes(from[0]) && ENGINE_INSIDES.includes(to.join("/")))
    return "a family reaches the engine through its DriverPort";
  const isAbove = layerOf(to[0]) >= 0 && layerOf(to[0]) < layerOf(from[0]);
  return to[0] === from[0] || isAbove ? undefined : `lib/${from[0]} may not import lib/${to[0]}`;
}

const layers = {
  create: (context) => ({
    ":matches(ImportDeclaration, ImportExpression, TSImportType, [type=/^Export/]) > Literal.source"(node) {
      if (!node.value.startsWith(".")) return;
      const target = path.resolve(path.dirname(context.filename), node.value);
      const message = objection(partsOf(context.filename), partsOf(target));
      if (message) context.report({ node, message });
    },
  }),
};

module.exports = defineConfig(
  { ignores: ["dist", "dashboard/dist", "dashboard/resources", "build", ".node-red"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
  { files: ["test/**/*.js"], languageOptions: { globals: globals.mocha } },
  {
    files: ["**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ["lib/**/*.ts"],
    plugins: { ledbus: { rules: { layers } } },
    rules: {
      "ledbus/layers": "error",
      "no-restricted-imports": ["error", { patterns: ["node-red", "@node-red/*"] }],
    },
  },
);
