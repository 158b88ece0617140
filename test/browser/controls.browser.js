const assert = require("node:assert/strict");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

const on = (id, y) => ({ id, type: `ledbus-${id}`, strip: "lamps", z: "tab", x: 200, y, wires: [[]] });
const FLOWS = [
  { id: "tab", type: "tab", label: "Controls" },
  { id: "bus", type: "ledbus-interface", protocol: "pwm" },
  { id: "lamps", type: "ledbus-strip", name: "Office", interface: "bus", count: 2 },
  on("occupancy", 80),
  on("button", 160),
];

describe("the controls' dialogs", () => {
  const suite = useEditor();

  it("check occupancy's settings as the runtime does, and ask for the night's hours only with a night level", async () => {
    const editor = await suite.open(FLOWS);
    await editor.edit("occupancy");
    await screenshot(editor.page, "occupancy");
    assert.equal(await editor.row("nightFrom").isVisible(), false);
    await editor.type("nightLevel", "5%");
    await editor.type("nightFrom", "late");
    await editor.type("hold", "5 minutes");
    assert.deepEqual(await editor.invalidFields(), ["hold", "nightFrom"]);
    await editor.type("nightFrom", "23:30");
    await editor.type("hold", "10min");
    await editor.row("payload").scrollIntoViewIfNeeded();
    await screenshot(editor.page, "occupancy-night");
    await editor.save();
    const { hold, nightLevel, nightFrom } = await editor.exported("occupancy");
    assert.deepEqual([hold, nightLevel, nightFrom], ["10min", "5%", "23:30"]);
  });

  it("save a button's direction", async () => {
    const editor = await suite.open(FLOWS);
    await editor.edit("button");
    await editor.choose("direction", "up");
    await screenshot(editor.page, "button");
    await editor.save();
    assert.equal((await editor.exported("button")).direction, "up");
  });
});
