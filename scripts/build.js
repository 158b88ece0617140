// Compiles lib/ and nodes/ into dist/, and puts what the editor needs beside each node.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const esbuild = require("esbuild");
const manifest = require("../package.json");
const { helpOf } = require("./help");

const root = path.join(__dirname, "..");
const editor = path.join(root, "nodes/editor");
const locales = path.join(root, "nodes/locales");
const out = path.join(root, "dist/nodes");

const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");

/** The dialogs use parsers from lib/, whose files also import what only Node can run. Those imports must go unused. */
const withoutNode = {
  name: "without-node",
  setup(build) {
    build.onResolve({ filter: /^node:util$/ }, () => ({ path: path.join(editor, "form/node-util.ts") }));
    build.onResolve({ filter: /^(node:|csv-parse)/ }, () => ({ external: true, sideEffects: false }));
  },
};

/** Node-RED loads and disables each node's file by itself, so each is complete. */
async function editorFile(type, name) {
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: [path.join(editor, `${name}.ts`)],
    bundle: true,
    minify: true,
    target: "es2020",
    plugins: [withoutNode],
    define: { CATALOGUE: JSON.stringify(`${manifest.name}/${type}`) },
    outdir: out,
    write: false,
    metafile: true,
  });
  const [needed] = Object.values(metafile.outputs).flatMap((output) => output.imports);
  if (needed) throw new Error(`The ${name} dialog needs ${needed.path}, which a browser lacks`);

  const output = (extension) => outputFiles.find((file) => file.path.endsWith(extension)).text;
  const template = fs.existsSync(path.join(editor, `templates/${name}.html`)) ? name : "action";
  return [
    `<script type="text/html" data-template-name="${type}">\n${read(editor, `templates/${template}.html`)}</script>`,
    `<style>\n${output(".css")}</style>`,
    `<script type="text/javascript">\n${output(".js")}</script>\n`,
  ].join("\n");
}

function merge(common, own) {
  if (typeof common !== "object" || typeof own !== "object") return own ?? common;
  return Object.fromEntries(
    Object.keys({ ...common, ...own }).map((key) => [key, merge(common[key], own[key])]),
  );
}

/** Node-RED gives each node a catalogue of its own, so the common strings go into every one. */
function copyLocale(language, name) {
  const from = path.join(locales, language);
  const to = path.join(out, "locales", language);
  const catalogue = merge(JSON.parse(read(from, "common.json")), JSON.parse(read(from, `${name}.json`)));
  fs.mkdirSync(to, { recursive: true });
  fs.writeFileSync(path.join(to, `${name}.json`), JSON.stringify(catalogue));
}

async function build() {
  fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc")], { cwd: root, stdio: "inherit" });
  fs.cpSync(path.join(root, "icons"), path.join(out, "icons"), { recursive: true });

  for (const [type, file] of Object.entries(manifest["node-red"].nodes)) {
    const name = path.basename(file, ".js");
    fs.writeFileSync(path.join(out, `${name}.html`), await editorFile(type, name));
    for (const language of fs.readdirSync(locales)) copyLocale(language, name);
    fs.writeFileSync(path.join(out, `locales/en-US/${name}.html`), helpOf(type, name));
  }
}

build();
