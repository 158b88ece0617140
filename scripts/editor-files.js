// What Node-RED's editor needs beside each node of a package: its dialog, strings, help and icon.
const fs = require("node:fs");
const path = require("node:path");
const esbuild = require("esbuild");
const { helpOf } = require("./help");

const NODE_UTIL = path.join(__dirname, "../nodes/editor/form/node-util.ts");

const read = (...parts) => fs.readFileSync(path.join(...parts), "utf8");

/** The dialogs use parsers from lib/, whose files also import what only Node can run. Those imports must go unused. */
const withoutNode = {
  name: "without-node",
  setup(build) {
    build.onResolve({ filter: /^node:util$/ }, () => ({ path: NODE_UTIL }));
    build.onResolve({ filter: /^(node:|csv-parse)/ }, () => ({ external: true, sideEffects: false }));
  },
};

/** Node-RED loads and disables each node's file by itself, so each is complete. */
async function editorFile({ manifest, editor, out }, type, name) {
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
function catalogueOf(folders, language, name) {
  return ["common", name]
    .flatMap((file) => folders.map((folder) => path.join(folder, language, `${file}.json`)))
    .filter((file) => fs.existsSync(file))
    .map((file) => JSON.parse(read(file)))
    .reduce(merge);
}

/** `editor`, `icons` and `out` are folders. `locales` is a list of them, in which the last one's strings win. */
async function writeEditorFiles(source) {
  const { manifest, icons, locales, out } = source;
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(path.join(out, file)), { recursive: true });
    fs.writeFileSync(path.join(out, file), text);
  };
  fs.cpSync(icons, path.join(out, "icons"), { recursive: true });
  for (const [type, file] of Object.entries(manifest["node-red"].nodes)) {
    const name = path.basename(file, ".js");
    write(`${name}.html`, await editorFile(source, type, name));
    for (const language of fs.readdirSync(locales.at(-1)))
      write(`locales/${language}/${name}.json`, JSON.stringify(catalogueOf(locales, language, name)));
    write(`locales/en-US/${name}.html`, helpOf(type, name));
  }
}

module.exports = { withoutNode, writeEditorFiles };
