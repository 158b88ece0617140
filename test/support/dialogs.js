const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

/** Stands for any part of the editor that a script touches while it loads. */
const anything = new Proxy(() => {}, {
  get: (_, key) => (key === Symbol.toPrimitive ? () => "" : anything),
  apply: () => anything,
});

/** Each built editor file of the package in a folder, as `{type, script, definition}`. */
function loadDialogs(folder = ".") {
  const root = path.join(__dirname, "../..", folder);
  const manifest = require(path.join(root, "package.json"));
  return Object.entries(manifest["node-red"].nodes).map(([type, file]) => {
    const html = fs.readFileSync(path.join(root, file.replace(/\.js$/, ".html")), "utf8");
    const [, script] = /<script type="text\/javascript">([^]*?)<\/script>/.exec(html);
    const registered = new Map();
    const nodes = { registerType: (name, definition) => registered.set(name, definition) };
    vm.runInNewContext(script, {
      RED: new Proxy({ nodes }, { get: (own, key) => own[key] ?? anything }),
      $: anything,
    });
    return { type, script, definition: registered.get(type) };
  });
}

module.exports = { loadDialogs };
