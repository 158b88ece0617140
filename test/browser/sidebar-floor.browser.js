const assert = require("node:assert/strict");
const { eventually } = require("../examples/support");
const { drivenFlow } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { textContrasts } = require("./contrast");
const { useEditor } = require("./editor");
const { area } = require("./floor");

const SIGNS = [0, 1, 2, 3, 4, 5];
const signs = (...numbers) => numbers.map((i) => ({ strip: `sign${i}` }));
const onArea = (type, id, rest) => ({ type, strip: undefined, area: id, ...rest });

/** The floor of test/scenarios/floor.test.js, on simulators. `edits` are by id. */
function floor(edits = {}) {
  const flow = drivenFlow({
    link: { name: "Bridge" },
    strips: {
      south: { name: "South wall", count: 120, channel: 1 },
      north: { name: "North wall", count: 120 },
      lamps: { name: "Ceiling", interface: "bus", count: 12 },
      ...Object.fromEntries(
        SIGNS.map((i) => [`sign${i}`, { name: `Sign ${i + 7}`, interface: "chips", address: 0x30 + i }]),
      ),
    },
    nodes: {
      paint: onArea("set-rgb", "floor"),
      layer: onArea("effect", "floor"),
      watch: onArea("monitor", "office"),
      sensor: onArea("occupancy", "meeting"),
      raw: { type: "command", strip: "north" },
    },
    extra: [
      { id: "bus", type: "ledbus-interface", protocol: "pwm" },
      { id: "chips", type: "ledbus-interface", protocol: "i2c" },
      area("office", "Office", [
        { strip: "south", target: "0-59" },
        { strip: "lamps", target: "4-11" },
        ...signs(3, 4, 5),
      ]),
      area("meeting", "Meeting", [
        { strip: "north", target: "0-39" },
        { strip: "lamps", target: "0-3" },
        ...signs(0),
      ]),
      area("corridor", "Corridor", [
        { strip: "north", target: "40-119" },
        { strip: "south", target: "119-60" },
        ...signs(1, 2),
      ]),
      area("floor", "Floor", [{ area: "meeting" }, { area: "corridor" }, { area: "office" }]),
    ],
  });
  return flow.map((node) => ({
    ...node,
    ...(node.type === "ledbus-strip" && { restore: false }),
    ...edits[node.id],
  }));
}

const OUTLINE = [
  ...["Floor", "Corridor", "Meeting", "Office"],
  ...["Bridge", "North wall", "South wall"],
  ...["I2C: simulator", ...SIGNS.map((i) => `Sign ${i + 7}`)],
  ...["PWM: simulator", "Ceiling"],
];

describe("the sidebar with a floor", () => {
  const suite = useEditor();
  const send = (id, msg) => suite.server.send(id, msg);
  const office = async () => (await send("watch", {})).payload;
  async function open(edits) {
    const editor = await suite.open(floor(edits));
    const { page } = editor;
    await editor.showSidebar();
    await page.locator(".ledbus-area").first().waitFor();
    const row = (id) => page.locator(`[data-area="${id}"], [data-strip="${id}"]`);
    return { editor, page, row, names: () => page.locator(".ledbus-sidebar .ledbus-name").allTextContents() };
  }

  it("fits a laptop's window without scrolling, with layers and a control running, and can be read", async () => {
    const { page, row, names } = await open();
    await page.setViewportSize({ width: 1366, height: 660 });
    await send("paint", { payload: "3000K" });
    await send("layer", { effect: "rainbow", target: "Corridor" });
    await send("layer", { effect: "breathe", color: "red", target: "Office", priority: 5 });
    const layers = (id) => () => row(id).locator(".ledbus-layer").allTextContents();
    await eventually(layers("floor"), ["breathe", "rainbow"]);
    assert.deepEqual([await layers("corridor")(), await layers("meeting")()], [["rainbow"], []]);
    await row("meeting")
      .getByText(/overridden, off in/)
      .waitFor();
    assert.deepEqual(await names(), OUTLINE);
    await screenshot(page.locator(".ledbus-sidebar"), "sidebar-floor");
    const sidebar = page.locator(".ledbus-sidebar");
    const [panel, lastArea, lastStrip] = await Promise.all(
      [sidebar, row("office"), row("lamps")].map((each) => each.boundingBox()),
    );
    const depthOf = ({ y, height }) => y + height - panel.y;
    // Node-RED 4 gives a tab 549 px of this window. Node-RED 5 shares them with Debug, which leaves room for the areas.
    assert.ok(depthOf(lastStrip) < 500, `the rows take ${depthOf(lastStrip)} px`);
    assert.ok(depthOf(lastArea) < panel.height, `the areas take ${depthOf(lastArea)} of ${panel.height} px`);
    assert.deepEqual(
      (await textContrasts(sidebar)).filter(({ contrast }) => contrast < 3),
      [],
    );
  });

  it("keeps every row in its place through partial deploys, with what is wrong beneath it", async () => {
    const { page, row, names } = await open();
    await send("raw", { payload: { command: "simulate", fault: "cut", after: 60 } });
    await row("north").getByText("60 of 120 pixels answer").waitFor();
    await row("corridor").getByText("Trouble in North wall").waitFor();

    const circle = { members: [{ area: "meeting" }] };
    await suite.server.deploy(
      floor({ sign1: { gamma: 22 }, bus: { baud: "fast" }, meeting: circle }),
      "nodes",
    );
    await row("sign1").getByText("gamma must be").waitFor();
    await row("corridor")
      .getByText(/^strip "Sign 8": gamma must be/)
      .waitFor();
    await row("meeting").locator(".ledbus-fault").waitFor();
    await page.locator(".ledbus-interface header", { hasText: /PWM.*baud must be/ }).waitFor();
    assert.deepEqual(await names(), OUTLINE);
    await screenshot(page, "sidebar-floor-broken");

    await suite.server.deploy(floor({ lamps: { interface: "deleted" } }), "nodes");
    await page
      .locator(".ledbus-interface", { hasText: /No interface.*Ceiling.*no interface is chosen/ })
      .waitFor();
    await suite.server.deploy(floor(), "nodes");
    await eventually(names, OUTLINE);
    await row("sign1").locator(".ledbus-fault").waitFor({ state: "detached" });
  });

  it("switches, dims, colours and stops, by keyboard", async () => {
    const { page, row } = await open();
    const light = async () => (({ on, brightness }) => ({ on, brightness }))(await office());
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await row("office").getByRole("button", { name: "Office" }).focus();
    await press("Enter");
    await row("office").getByText("71 pixels").waitFor();
    await press("Tab", "Tab", "Tab", "Space");
    // These strips have no onColor, and have never had a colour.
    await until(async () => (await office()).color !== "#000000", "a colour");
    await eventually(() => row("office").getByRole("slider").inputValue(), "100");
    await press("Shift+Tab", "Shift+Tab", "PageDown", "PageDown", "ArrowLeft");
    await eventually(light, { on: true, brightness: 79 });
    await press("Tab", "Tab", "Space");
    await eventually(light, { on: false, brightness: 0 });
    await row("office").locator('input[type="color"]').fill("#00ff00");
    await eventually(light, { on: true, brightness: 79 });
    assert.equal((await office()).color, "#00ff00");
    assert.equal(await row("meeting").getByRole("switch").isChecked(), false);

    // The layer lies over the whole floor, and is stopped from one room.
    await send("layer", { effect: "comet", priority: 900 });
    await row("office").getByRole("button", { name: "Stop comet" }).waitFor();
    await row("office").getByRole("switch").focus();
    await press("Tab", "Enter");
    await eventually(() => page.locator(".ledbus-layer").count(), 0);
    assert.equal(await row("office").locator(".ledbus-fold:focus").count(), 1);
  });

  it("holds a slider where it was put while the change is under way, and says if it fails", async () => {
    const { page, row } = await open();
    await send("paint", { payload: "red" });
    await row("office").getByText("100%").waitFor();
    const held = [];
    await page.route("**/ledbus/lights/office", (route) => void held.push(route));
    const slider = row("office").getByRole("slider");
    for (const level of ["30", "20", "10"]) await slider.fill(level);
    for (let i = 0; i < 3; i++) await page.waitForResponse("**/ledbus/lights?*");
    assert.deepEqual([await slider.inputValue(), held.length], ["10", 1]);

    await held[0].continue();
    await until(() => held.length === 2, "the last change");
    assert.deepEqual(held[1].request().postDataJSON(), { level: 10 });
    await held[1].abort();
    await row("office").getByText("Node-RED cannot be reached").waitFor();
    await eventually(() => slider.inputValue(), "30");
  });
});
