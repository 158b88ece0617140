// The manual's links and pictures, and the help that is made from it.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { helpOf } = require("../scripts/help");

const ROOT = path.join(__dirname, "..");
const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
const isFolder = (file) => fs.statSync(path.join(ROOT, file)).isDirectory();
const isPage = (file) => file.endsWith(".md");
const FILES = fs
  .readdirSync(path.join(ROOT, "docs"), { recursive: true })
  .map((file) => path.join("docs", file))
  .filter((file) => !isFolder(file));

const proseOf = (page) => read(page).replaceAll(/^```[^]*?^```/gm, "");

const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replaceAll(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page) =>
  Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g), ([text, file, anchor]) => ({
    text,
    anchor,
    target: file ? path.join(path.dirname(page), decodeURIComponent(file)) : page,
  }));

const leadsSomewhere = ({ target, anchor }) =>
  fs.existsSync(path.join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));

describe("the manual", () => {
  it("has links and pictures that all lead somewhere", () => {
    const broken = ["README.md", ...FILES.filter(isPage)].flatMap((page) =>
      linksOf(page).flatMap((link) => (leadsSomewhere(link) ? [] : `${page}: ${link.text}`)),
    );
    assert.deepEqual(broken, []);
  });

  it("has no page or picture that cannot be reached from the README", () => {
    const reached = new Set(["README.md"]);
    for (const file of reached) {
      if (!isPage(file)) continue;
      for (const { target } of linksOf(file).filter(leadsSomewhere)) {
        const listed = FILES.filter((other) => path.dirname(other) + path.sep === target);
        for (const next of [target, ...listed]) reached.add(next);
      }
    }
    assert.deepEqual(
      FILES.filter((file) => !reached.has(file)),
      [],
    );
  });

  it("gives a node help that lists its message properties as Node-RED's own does", () => {
    assert.ok(
      helpOf("ledbus-dim", "dim").includes(
        '<dt class="optional">fade <span class="property-type">number | string</span></dt><dd>',
      ),
    );
  });
});
