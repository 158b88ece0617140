const assert = require("node:assert/strict");
const { ddp } = require("../streams/packets");
const { BIND, closeAll, openPeer } = require("../streams/rig");
const { drivenFlow, freePort } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

describe("the stream node's dialog", () => {
  const suite = useEditor();
  afterEach(closeAll);

  async function open() {
    const port = await freePort();
    const flow = drivenFlow({ strips: { strip: { count: 8 } }, nodes: {} }).filter(({ z }) => !z);
    const node = { id: "show", type: "ledbus-stream", z: "tab", x: 200, y: 100, wires: [[]] };
    const editor = await suite.open([...flow, { ...node, strip: "strip", bind: BIND, port, timeout: "1h" }]);
    return { editor, port };
  }

  it("shows each protocol's fields and defaults, marks mistakes, and warns of an open address", async () => {
    const { editor } = await open();
    const placeholder = (name) => editor.row(name).locator("input").getAttribute("placeholder");
    const optional = ["multicast", "universe", "channelsPerUniverse"];
    await editor.edit("show");
    for (const [protocol, fields, port, timeout] of [
      ["ddp", [], "4048", "2.5s"],
      ["artnet", optional.slice(1), "6454", "10s"],
      ["sacn", optional, "5568", "2.5s"],
    ]) {
      await editor.choose("protocol", protocol);
      const shown = (await editor.fields()).filter((name) => optional.includes(name));
      assert.deepEqual(
        [shown, await placeholder("port"), await placeholder("timeout")],
        [fields, port, timeout],
      );
    }
    await editor.type("bind", "0.0.0.0");
    await editor.type("order", "grbw");
    assert.match(await editor.note("allow"), /no password/);
    assert.equal(await placeholder("channelsPerUniverse"), "512");
    await editor.page.setViewportSize({ width: 1400, height: 1300 });
    await screenshot(editor.tray, "dialog-stream-sacn");

    const mistakes = {
      bind: "pi.local",
      allow: "desk",
      universe: "0",
      offset: "512",
      order: "rgg",
      timeout: "2",
    };
    for (const [name, text] of Object.entries(mistakes)) await editor.type(name, text);
    assert.deepEqual(await editor.invalidFields(), Object.keys(mistakes));
    await editor.cancel();
  });

  it("names the sender under the node, while the sidebar shows its pixels", async () => {
    const { editor, port } = await open();
    const status = (text) =>
      editor.page.locator(".red-ui-flow-node-status-label", { hasText: text }).waitFor();
    await editor.showSidebar();
    await status("waiting on");
    await (await openPeer()).send(ddp([255, 0, 0, 0, 0, 255]), port);
    await status("from 127.0.0.1");
    await until(async () => String(await editor.pixel("strip", 1)) === "0,0,255,255", "the sidebar");
    await screenshot(editor.page, "stream-running");
  });
});
