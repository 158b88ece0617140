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
  on("constant-light", 240),
  { ...on("effect", 320), effect: "stairs", effectType: "str" },
  { id: "bridge", type: "ledbus-interface", protocol: "iseled" },
  { id: "chain", type: "ledbus-strip", name: "Hall", interface: "bridge", deviceType: "INLC10AQ" },
  { ...on("read-status", 400), strip: "chain", read: "sensors", readType: "str" },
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

  it("hold constant light's highest level against its lowest", async () => {
    const editor = await suite.open(FLOWS);
    await editor.edit("constant-light");
    await editor.type("min", "40");
    await editor.type("max", "30");
    assert.deepEqual(await editor.invalidFields(), ["max"]);
    assert.equal(await editor.note("max"), "min must not be above max");
    await screenshot(editor.page, "constant-light");
  });

  it("save the far sensor of stairs", async () => {
    const editor = await suite.open(FLOWS);
    await editor.edit("effect");
    await editor.type("farTopic", "stairs/top");
    await editor.row("size").scrollIntoViewIfNeeded();
    await screenshot(editor.page, "stairs");
    await editor.save();
    assert.equal((await editor.exported("effect")).farTopic, "stairs/top");
  });

  it("ask only for what the chosen sensor pin needs", async () => {
    const editor = await suite.open(FLOWS);
    const fields = async () => (await editor.fields()).join(" ").split(" interval ")[1];
    await editor.edit("read-status");
    assert.equal(await fields(), "pin");
    await editor.choose("pin", "blue");
    await editor.choose("pinSignal", "lux");
    assert.equal(await fields(), "pin pinDevice pinSignal luxPerVolt");
    await editor.choose("pinSignal", "low");
    await editor.type("pinDevice", "desk");
    assert.equal(await fields(), "pin pinDevice pinSignal thresholdVolts");
    assert.match(await editor.note("pinDevice"), /^pinDevice must be/);
    await screenshot(editor.page, "sensor-pin");
  });
});
