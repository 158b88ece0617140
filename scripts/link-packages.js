// Installs this checkout in a Node-RED user directory, by links.
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");
const manifestIn = (folder) => JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));

const LEDBUS = [root];
const WITH_DASHBOARD = [
  root,
  path.join(root, "dashboard"),
  path.join(root, "node_modules/@flowfuse/node-red-dashboard"),
];

/** Renews the link each time, as the checkout may have moved. A copy that the user installed stays. */
function link(folder, place) {
  const present = fs.lstatSync(place, { throwIfNoEntry: false });
  if (present?.isDirectory()) return;
  if (present) fs.unlinkSync(place);
  fs.mkdirSync(path.dirname(place), { recursive: true });
  fs.symlinkSync(folder, place, "junction");
}

/** Lists them in the directory's package.json too, which is where Dashboard looks for widgets. */
function linkPackages(userDir, { dashboard = false } = {}) {
  const file = path.join(userDir, "package.json");
  const manifest = fs.existsSync(file) ? manifestIn(userDir) : { name: "node-red-project", private: true };
  manifest.dependencies ??= {};
  for (const folder of dashboard ? WITH_DASHBOARD : LEDBUS) {
    const { name } = manifestIn(folder);
    link(folder, path.join(userDir, "node_modules", name));
    if (manifest.dependencies[name]?.startsWith("file:") ?? true)
      manifest.dependencies[name] = `file:${folder}`;
  }
  fs.writeFileSync(file, JSON.stringify(manifest, null, 2));
}

module.exports = { linkPackages };
