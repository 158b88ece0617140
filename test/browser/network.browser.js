const assert = require("node:assert/strict");
const { drivenFlow } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

describe("the dialogs of network pixels", () => {
  const suite = useEditor();
  const open = (link, strips) =>
    suite.open(drivenFlow({ link, strips, nodes: { paint: { type: "set-rgb" } } }));

  it("give each protocol its fields and its port, and ask for a host", async () => {
    const editor = await open({}, { strip: {} });
    const fields = async () => (await editor.fields()).slice(3).join(" ");
    const port = () => editor.row("port").locator("input").getAttribute("placeholder");
    await editor.edit("link");
    await editor.choose("protocol", "ddp");
    assert.equal(await fields(), "fps");
    await editor.choose("connection", "udp");
    assert.deepEqual(
      [await fields(), await port(), await editor.invalidFields()],
      ["host port fps", "4048", ["host"]],
    );
    await editor.type("host", "http://wled.local");
    assert.match(await editor.note("host"), /host name or IPv4 address/);
    await editor.type("host", "127.0.0.1");
    await editor.choose("protocol", "sacn");
    assert.deepEqual([await fields(), await port()], ["host port fps priority sync syncUniverse", "5568"]);
    await screenshot(editor.tray, "dialog-sacn-interface");
    await editor.choose("protocol", "artnet");
    assert.deepEqual([await fields(), await port()], ["host port fps sync", "6454"]);
    await editor.cancel();
  });

  it("place a strip by universe and channel, warn of an overlap, and light it", async () => {
    const editor = await open(
      { protocol: "sacn" },
      { strip: { universe: 9 }, other: { name: "Cove", count: 200 } },
    );
    await editor.edit("strip");
    assert.deepEqual((await editor.fields()).slice(2, 5), ["count", "universe", "address"]);
    assert.ok(!(await editor.fields()).includes("useWhite"));
    await editor.type("count", "300");
    await editor.type("order", "grbw");
    assert.ok((await editor.fields()).includes("useWhite"));
    assert.equal(await editor.row("pixelsPerUniverse").locator("input").getAttribute("placeholder"), "128");
    await screenshot(editor.tray, "dialog-sacn-strip-hardware");
    await editor.type("universe", "2");
    assert.match(await editor.note("address"), /Strip "Cove" has some of these channels/);
    await editor.type("address", "91");
    assert.match(await editor.note("address"), /counted from 1/);
    await screenshot(editor.tray, "dialog-sacn-strip");
    await editor.save();

    await editor.deploy(suite.server);
    await editor.showSidebar();
    await suite.server.send("paint", { payload: "#ff8040" });
    await until(async () => String(await editor.pixel("strip", 299)) === "255,128,64,255", "the last pixel");
    await screenshot(editor.page, "sidebar-network");
  });
});
