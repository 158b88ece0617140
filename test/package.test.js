// The flow library's scorecard, as far as it needs no public repository.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { packages } = require("../package-lock.json");
const manifest = require("../package.json");
const { EXAMPLES, readExample } = require("./examples/support");
const { loadDialogs } = require("./support/dialogs");

const ROOT = path.join(__dirname, "..");
const read = (...parts) => fs.readFileSync(path.join(ROOT, ...parts), "utf8");
const list = (folder) => fs.readdirSync(path.join(ROOT, folder));

describe("the package", () => {
  it("has a licence, the keyword, and says which Node and Node-RED it needs", () => {
    assert.match(read("LICENSE"), new RegExp(`^${manifest.license} License`));
    assert.ok(manifest.keywords.includes("node-red"));
    assert.deepEqual([manifest.engines.node, manifest["node-red"].version], [">=20", ">=4.0.0"]);
  });

  it("has at most six dependencies, and names no registry in its lock file", () => {
    assert.ok(Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).length <= 6);
    assert.deepEqual(
      Object.keys(packages).filter((name) => packages[name].resolved),
      [],
    );
  });

  for (const { type, script, definition } of loadDialogs()) {
    it(`${type} is registered by a literal name and object, and has help, an icon and an example`, () => {
      assert.ok(script.includes(`RED.nodes.registerType("${type}",{`));
      assert.match(
        read("dist/nodes/locales/en-US", `${type.replace("ledbus-", "")}.html`),
        new RegExp(`data-help-name="${type}"`),
      );
      assert.ok(list("dist/nodes/icons").includes(definition.icon));
      assert.ok(EXAMPLES.flatMap(readExample).some((node) => node.type === type));
    });
  }

  it("gives every node in the palette a plain label", () => {
    for (const { type } of loadDialogs().filter(({ definition }) => definition.category !== "config")) {
      const { paletteLabel } = JSON.parse(
        read("dist/nodes/locales/en-US", `${type.replace("ledbus-", "")}.json`),
      );
      // The palette shows a hyphen as " - ".
      assert.match(paletteLabel ?? "", /^[\w ]+$/, type);
    }
  });
});
