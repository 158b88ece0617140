// Builds the widgets' package in dashboard/: its nodes into dist/, and what browsers load into resources/.
const fs = require("node:fs");
const path = require("node:path");
const esbuild = require("esbuild");
const manifest = require("../dashboard/package.json");
const { withoutNode, writeEditorFiles } = require("./editor-files");

const root = path.join(__dirname, "..");
const inPackage = (file) => path.join(root, "dashboard", file);

/** The nodes may carry a copy of these, which hold no state. The rest of ledbus they get from the running one. */
const MAY_BE_COPIED = /^(dashboard\/|lib\/core\/|nodes\/runtime\/host-contract)/;

/** A component works only with the Vue that runs the page. */
const dashboardsVue = {
  name: "dashboards-vue",
  setup(build) {
    build.onResolve({ filter: /^vue$/ }, () => ({ path: "vue", namespace: "window" }));
    build.onLoad({ filter: /^vue$/, namespace: "window" }, () => ({
      contents: "module.exports = window.Vue",
    }));
  },
};

async function buildNodes() {
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: Object.keys(manifest["node-red"].nodes).map((type) => inPackage(`src/runtime/${type}.ts`)),
    bundle: true,
    platform: "node",
    target: "node20",
    outdir: inPackage("dist"),
    metafile: true,
  });
  const copied = Object.keys(metafile.inputs).find((file) => !MAY_BE_COPIED.test(file));
  if (copied) throw new Error(`The widgets' nodes would carry their own ${copied}: ask the Host instead`);
}

/** Dashboard loads one script and no style sheet, so the script adds the styles. */
async function buildComponents() {
  const { outputFiles } = await esbuild.build({
    entryPoints: [inPackage("src/browser/index.ts")],
    bundle: true,
    minify: true,
    target: ["chrome111", "firefox113", "safari16.2"],
    plugins: [dashboardsVue, withoutNode],
    outdir: inPackage("resources"),
    write: false,
  });
  const output = (extension) => outputFiles.find((file) => file.path.endsWith(extension)).text;
  const style = `Object.assign(document.createElement("style"), { textContent: ${JSON.stringify(output(".css"))} })`;
  fs.mkdirSync(inPackage("resources"));
  fs.writeFileSync(inPackage("resources/widgets.js"), `${output(".js")}document.head.append(${style});\n`);
}

async function buildDashboard() {
  for (const folder of ["dist", "resources"]) fs.rmSync(inPackage(folder), { recursive: true, force: true });
  await buildNodes();
  await buildComponents();
  await writeEditorFiles({
    manifest,
    editor: inPackage("src/editor"),
    icons: inPackage("icons"),
    locales: [path.join(root, "nodes/locales"), inPackage("src/locales")],
    out: inPackage("dist"),
  });
}

if (require.main === module) buildDashboard();
module.exports = { buildDashboard };
