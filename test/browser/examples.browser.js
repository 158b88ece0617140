/* global RED */
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { EXAMPLES, FOLDERS, readExample } = require("../examples/support");
const { makeUserDir } = require("../support/node-red");
const { launchBrowser, screenshot } = require("./browser");
const { openEditor, startEditorServer } = require("./editor");

describe("the demo and the examples, imported into the editor", () => {
  const demo = [require("../../demo/lighting.json"), require("../../demo/dashboard.json")];
  const nodes = [...demo, ...EXAMPLES.map(readExample)].flat();
  let browser, server, editor;

  before(async () => {
    server = await startEditorServer({
      userDir: makeUserDir({ dashboard: true }),
      flows: [{ id: "empty", type: "tab", label: "Empty" }],
    });
    browser = await launchBrowser();
    editor = await openEditor(browser, server.url);
    // They are not deployed, so their MQTT nodes connect to nothing.
    await editor.page.evaluate((nodes) => void RED.nodes.import(nodes), nodes);
  });
  after(async () => {
    await browser?.close();
    await server?.stop();
    if (server) fs.rmSync(server.userDir, { recursive: true });
  });

  it("have no invalid node", async () => {
    const ids = nodes.filter(({ type }) => type !== "tab" && type !== "group").map(({ id }) => id);
    const invalid = await editor.page.evaluate(
      (ids) => ids.filter((id) => !RED.editor.validateNode(RED.nodes.node(id))),
      ids,
    );
    assert.deepEqual(invalid, []);
  });

  it("are in their folders in the import dialog", async () => {
    const { page } = editor;
    await page.evaluate(() => RED.actions.invoke("core:show-examples-import-dialog"));
    const entry = (name) =>
      page.locator("#red-ui-clipboard-dialog-import-tab-examples").getByText(name, { exact: true });
    await entry("@ledbus/node-red-ledbus").click();
    for (const folder of new Set(FOLDERS.values())) await entry(folder).click();
    for (const name of EXAMPLES) await entry(name).waitFor();
    await screenshot(page, "examples");
    await page.click("#red-ui-clipboard-dialog-cancel");
  });

  it("would keep every ledbus property in a deploy", async () => {
    for (const node of nodes.filter(({ type }) => type.includes("ledbus-"))) {
      const exported = await editor.exported(node.id);
      assert.deepEqual(exported, { ...exported, ...node });
    }
  });
});
