// The widgets' package as npm packs it, and as it is found beside ledbus, or without it.
const assert = require("node:assert/strict");
const { execSync } = require("node:child_process");
const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const manifest = require("../../dashboard/package.json");
const main = require("../../package.json");
const { WIDGETS } = require("./support");

const FOLDER = path.join(__dirname, "../../dashboard");
const read = (file) => fs.readFileSync(path.join(FOLDER, file), "utf8");

describe("the widgets' package", () => {
  let files;
  before(() => {
    const [packed] = JSON.parse(execSync("npm pack --dry-run --ignore-scripts --json", { cwd: FOLDER }));
    files = packed.files.map((file) => file.path);
  });

  it("has a name that Dashboard looks for, the version and licence of ledbus, and no sources", () => {
    assert.match(manifest.name, /node-red-dashboard-2-/);
    assert.deepEqual(
      [manifest.version, manifest.engines, read("LICENSE")],
      [main.version, main.engines, read("../LICENSE")],
    );
    assert.deepEqual(
      files.filter((file) => /^src|\.tsx?$/.test(file)),
      [],
    );
  });

  for (const [type, file] of Object.entries(manifest["node-red"].nodes)) {
    it(`packs ${type} with its component, dialog, help, icon and an example`, () => {
      const { output } = manifest["node-red-dashboard-2"].widgets[type];
      const parts = [
        file,
        `resources/${output}`,
        `dist/${type}.html`,
        `dist/icons/${type}.svg`,
        `dist/locales/en-US/${type}.html`,
      ];
      assert.deepEqual(
        parts.filter((part) => !files.includes(part)),
        [],
      );
      assert.ok(read(`dist/${type}.html`).includes(`RED.nodes.registerType("${type}",{`));
      const examples = files
        .filter((each) => each.startsWith("examples/"))
        .flatMap((each) => JSON.parse(read(each)));
      assert.ok(examples.some((node) => node.type === type));
    });

    it(`${type} requires no package, so it cannot load a second ledbus`, () => {
      const required = Array.from(read(file).matchAll(/\brequire\("(.*?)"\)/g), ([, name]) => name);
      assert.deepEqual(required, ["node:util"]);
    });
  }

  it("says what to install when ledbus is missing", () => {
    const errors = [];
    const node = { on() {}, status() {}, error: (text) => errors.push(text) };
    const nodes = {
      registerType: (_, make) => make.call(node, { group: "group" }),
      createNode() {},
      getNode: () => ({ register() {} }),
    };
    for (const register of WIDGETS) register({ nodes, events: new EventEmitter() });
    assert.deepEqual(
      errors.map((text) => text.endsWith(`install the latest ${main.name}`)),
      [true, true],
    );
  });
});
