const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const manifest = require("../../package.json");

const ROOT = path.join(__dirname, "../..");
const NODES = Object.entries(manifest["node-red"].nodes);
const built = (file) => fs.readFileSync(path.join(ROOT, "dist/nodes", file), "utf8");

describe("the files that the editor loads", () => {
  it("are listed for every node in nodes/", () => {
    const sources = fs.readdirSync(path.join(ROOT, "nodes")).filter((file) => file.endsWith(".ts"));
    const expected = sources
      .map((file) => path.basename(file, ".ts"))
      .map((name) => [`ledbus-${name}`, `dist/nodes/${name}.js`]);
    assert.deepEqual(NODES.toSorted(), expected.sort());
  });

  for (const [type, file] of NODES) {
    const name = path.basename(file, ".js");
    it(`give ${name} a literal registration, an icon and help`, () => {
      const html = built(`${name}.html`);
      assert.ok(html.includes(`RED.nodes.registerType("${type}",{`));
      assert.match(built(`icons/${/icon:"([\w-]+\.svg)"/.exec(html)[1]}`), /^<svg /);

      const help = built(`locales/en-US/${name}.html`);
      const isConfig = html.includes('category:"config"');
      assert.match(help, new RegExp(`^<script type="text/markdown" data-help-name="${type}">\\n[A-Z]`));
      const first = html.includes("inputs:0") ? "Settings" : "Inputs";
      const opening = isConfig ? ["Settings"] : [first, "Outputs"];
      assert.deepEqual(help.match(/(?<=^### ).*/gm).slice(0, opening.length), opening);
    });
  }
});
