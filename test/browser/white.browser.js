/* global RED */
const assert = require("node:assert/strict");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

const FLOWS = [
  { id: "tab", type: "tab", label: "White" },
  { id: "bus", type: "ledbus-interface", protocol: "pwm" },
  { id: "old", type: "ledbus-strip", name: "Old", interface: "bus", count: 2 },
  {
    id: "sun",
    type: "ledbus-effect",
    strip: "old",
    effect: "daylight",
    z: "tab",
    x: 200,
    y: 80,
    wires: [[]],
  },
];

describe("the dialogs for the dimmer and for white", () => {
  const suite = useEditor();

  it("give a new strip minLevel and onColor, and an older one neither", async () => {
    const editor = await suite.open(FLOWS);
    const before = await editor.exported("old");
    await editor.edit("old");
    await editor.save();
    assert.deepEqual(await editor.exported("old"), before);
    assert.ok(!before.onColor && !before.minLevel);

    await editor.page.evaluate(() => RED.editor.editConfig("", "ledbus-strip", "_ADD_"));
    const valueOf = (name) => editor.row(name).locator('input[type="text"]').inputValue();
    assert.deepEqual([await valueOf("minLevel"), await valueOf("onColor")], ["1", "3000K"]);
    await editor.tray.locator(":focus").waitFor();
    await editor.choose("interface", "bus");
    await editor.type("primaries", "measured");
    assert.deepEqual(await editor.invalidFields(), ["primaries"]);
    await editor.choose("primaries", "Q3413RGB");
    assert.deepEqual(await editor.invalidFields(), []);
    await editor.row("restore").scrollIntoViewIfNeeded();
    await screenshot(editor.page, "white-strip");
  });

  it("ask for both halves of a place", async () => {
    const editor = await suite.open(FLOWS);
    await editor.edit("sun");
    await editor.type("latitude", "52.5");
    assert.deepEqual(await editor.invalidFields(), ["longitude"]);
    await editor.type("longitude", "13.4");
    await editor.row("baseLight").locator("input").click();
    await screenshot(editor.page, "white-daylight");
    await editor.save();
    const { latitude, longitude, baseLight } = await editor.exported("sun");
    assert.deepEqual(
      [latitude, longitude, baseLight, await editor.isValid("sun")],
      ["52.5", "13.4", true, true],
    );
  });
});
