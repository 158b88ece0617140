// Compiles lib/ and nodes/ into dist/, puts what the editor needs beside each node, and builds the widgets' package.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const manifest = require("../package.json");
const { buildDashboard } = require("./build-dashboard");
const { writeEditorFiles } = require("./editor-files");

const root = path.join(__dirname, "..");

async function build() {
  fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc")], { cwd: root, stdio: "inherit" });
  await writeEditorFiles({
    manifest,
    editor: path.join(root, "nodes/editor"),
    icons: path.join(root, "icons"),
    locales: [path.join(root, "nodes/locales")],
    out: path.join(root, "dist/nodes"),
  });
  await buildDashboard();
}

build();
