/* global RED */
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const manifest = require("../../package.json");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

const pageOf = (type) =>
  fs.readFileSync(
    path.join(__dirname, `../../docs/reference/nodes/${type.replace("ledbus-", "")}.md`),
    "utf8",
  );

describe("the help sidebar", () => {
  const suite = useEditor();

  it("shows every table row of each node's page, with no Markdown left and no link that leads nowhere", async () => {
    const { page } = await suite.open([]);
    const help = page.locator(".red-ui-help > .red-ui-help:visible");
    for (const type of Object.keys(manifest["node-red"].nodes)) {
      await page.evaluate((type) => RED.sidebar.help.show(type), type);
      const count = (pattern) => pageOf(type).match(pattern).length;
      assert.equal(await help.locator("dl > dt").count(), count(/^\|/gm) - 2 * count(/^\| -/gm), type);
      assert.equal(
        await help.locator('dt:not(dl > dt), table, a:not([href="#"], [href^="http"])').count(),
        0,
        type,
      );
      assert.doesNotMatch(await help.textContent(), /`|\*\*|\]\(|^#/m, type);
      assert.ok(await help.evaluate((box) => box.scrollWidth <= box.clientWidth), `${type} is too wide`);
      await screenshot(page, `help-${type}`);
    }
  });
});
