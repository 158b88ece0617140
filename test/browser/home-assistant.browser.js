const assert = require("node:assert/strict");
const { loadExample, startBroker } = require("../examples/support");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

describe("the Home Assistant node in the editor", () => {
  const suite = useEditor();
  let broker;
  before(async () => (broker = await startBroker()));
  after(() => broker?.stop());

  it("shows its lights and base topic, and checks its topics", async () => {
    const editor = await suite.open(loadExample("Home Assistant", broker));
    await editor.page.getByText(/^3 lights on ledbus\/\w+$/).waitFor();
    const clip = { x: 190, y: 150, width: 740, height: 200 };
    const nodes = { screenshot: (options) => editor.page.screenshot({ ...options, clip }) };
    await screenshot(nodes, "home-assistant");

    const before = await editor.exported("ledbus-ha-node");
    await editor.edit("ledbus-ha-node");
    assert.equal(await editor.tray.locator("#node-input-strip").count(), 0);
    await editor.type("baseTopic", "floor/#");
    assert.match(await editor.note("baseTopic"), /must be a topic/);
    await editor.type("baseTopic", "ledbus/floor1");
    await screenshot(editor.page, "home-assistant-dialog");
    await editor.save();
    assert.deepEqual(await editor.exported("ledbus-ha-node"), { ...before, baseTopic: "ledbus/floor1" });
  });
});
