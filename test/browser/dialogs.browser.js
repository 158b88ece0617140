/* global RED */
const assert = require("node:assert/strict");
const manifest = require("../../package.json");
const { eventually } = require("../examples/support");
const { drivenFlow } = require("../support/node-red");
const { until } = require("../support/wait");
const { screenshot } = require("./browser");
const { useEditor } = require("./editor");

const ACTION_NODES = Object.keys(manifest["node-red"].nodes)
  .map((type) => type.replace("ledbus-", ""))
  .filter((name) => !["interface", "strip", "area"].includes(name));

const OTHER_FAMILIES = [
  { id: "pwm-link", type: "ledbus-interface", protocol: "pwm" },
  { id: "i2c-link", type: "ledbus-interface", protocol: "i2c" },
  { id: "lamps", type: "ledbus-strip", interface: "pwm-link", count: 4 },
  { id: "chip", type: "ledbus-strip", interface: "i2c-link" },
];

describe("the dialogs of the action nodes", () => {
  const suite = useEditor({ env: { LEVEL: "40" } });
  const open = (nodes, strip = {}) =>
    suite.open(drivenFlow({ strips: { strip }, nodes, extra: OTHER_FAMILIES }));
  const light = async () => (await suite.server.send("watch", {})).payload;

  it("open on a flow with no properties, with a label for every field, and save it as it was", async () => {
    const editor = await open(Object.fromEntries(ACTION_NODES.map((name) => [`${name}-1`, { type: name }])));
    for (const id of ["link", "strip", ...ACTION_NODES.map((name) => `${name}-1`)]) {
      const before = await editor.exported(id);
      assert.equal(await editor.isValid(id), true, id);
      await editor.edit(id);
      await screenshot(editor.tray, `dialog-${before.type}`);
      const labels = editor.tray.locator('.ledbus-row:not([data-field="identify"]) > label');
      assert.ok(!(await labels.allTextContents()).includes(""), id);
      assert.deepEqual(await editor.invalidFields(), [], id);
      await editor.save();
      assert.deepEqual(await editor.exported(id), before);
    }
  });

  it("keep the types and spellings of a flow written by hand, when another field is edited", async () => {
    const nodes = {
      a: { type: "set-rgb", payload: [255, 128, 0], target: 0, fade: "times.fade", fadeType: "flow" },
      b: { type: "dim", payload: false, curve: "topic", curveType: "msg" },
      c: { type: "dim", payload: "${LEVEL}", curve: "Perceptual" },
      d: { type: "effect", effect: "flash", ignoreDimmer: true, palette: "ice", min: 400 },
      e: { type: "monitor", faults: "false", light: "${UNSET}", target: [1, 2] },
    };
    const editor = await open(nodes, {
      count: "0x10",
      restore: "off",
      zones: [{ name: "desk", target: [0, 1] }],
    });
    for (const id of [...Object.keys(nodes), "strip"]) {
      const before = await editor.exported(id);
      await editor.edit(id);
      assert.deepEqual(await editor.invalidFields(), [], id);
      await editor.type("name", "Edited");
      await editor.save();
      const after = await editor.exported(id);
      // A node moves when its label changes its width.
      assert.deepEqual({ ...after, x: 0 }, { ...before, name: "Edited", x: 0 });
      assert.equal(await editor.isValid(id), true, id);
    }
  });

  it("light the picked colour on the chosen zone, once deployed", async () => {
    const zones = [{ name: "desk", target: "0-3" }];
    const editor = await open(
      { paint: { type: "set-rgb" }, watch: { type: "monitor", target: "desk" } },
      { count: 8, zones },
    );
    await editor.edit("paint");
    await editor.row("payload").locator('input[type="color"]').fill("#ff8000");
    await editor.choose("target", "desk");
    await editor.save();
    const { payload, payloadType, target, targetType } = await editor.exported("paint");
    assert.deepEqual([payload, payloadType, target, targetType], ["#ff8000", "str", "desk", "str"]);

    await editor.deploy(suite.server);
    await suite.server.send("paint", { payload: "blue", target: 7 });
    assert.equal((await light()).color, "#ff8000");
  });

  it("hand a fixed 0 back to the message", async () => {
    const editor = await open({ level: { type: "dim", payload: 0 }, watch: { type: "monitor" } });
    await editor.edit("level");
    await editor.type("payload", "");
    await editor.save();
    await editor.deploy(suite.server);
    await suite.server.send("level", { payload: 30 });
    assert.equal((await light()).brightness, 30);
  });

  it("give the runtime's reason for a bad value, and mark the node until it is mended", async () => {
    const editor = await open({ paint: { type: "set-rgb" } }, { count: 8 });
    await editor.edit("paint");
    await editor.type("payload", "blurple", "str");
    await editor.type("target", "4-8", "str");
    await editor.type("fade", "soon", "str");
    assert.deepEqual(await editor.invalidFields(), ["payload", "target", "fade"]);
    assert.match(await editor.note("payload"), /"blurple" is not a colour/);
    assert.match(await editor.note("target"), /no pixel 8: its pixels are 0 to 7/);
    await screenshot(editor.tray, "dialog-invalid");
    await editor.save();
    assert.equal(await editor.isValid("paint"), false);

    await editor.edit("paint");
    await editor.type("payload", "2700K");
    await editor.type("target", "${ZONE}");
    await editor.type("fade", "fade", "msg");
    await editor.save();
    assert.equal(await editor.isValid("paint"), true);
  });

  const LAYER = "payload target priority duration ignoreDimmer keep";
  const SHOWN = [
    ["scene", "strip", "action", { recall: "payload target fade", save: "payload target", list: "" }],
    [
      "calibrate",
      "strip",
      "action",
      { "white-point": "payload target white luminance", adc: "target mode", export: "target format" },
    ],
    [
      "pwm-memory-transfer",
      "lamps",
      "action",
      { transfer: "payload", store: "memory payload target", play: "payload duration loop", stop: "" },
    ],
    [
      "read-status",
      "strip",
      "read",
      {
        ping: "interval",
        temperature: "interval temperatureLimitCelsius",
        voltages: "interval supplyVolts sensorPixels",
      },
    ],
    ["read-status", "chip", "read", { health: "interval", registers: "interval" }],
    [
      "monitor",
      "strip",
      "format",
      {
        "home-assistant": "baseTopic discoveryPrefix statusTopic colorTempUnit interval settle",
        ledbus: "connection faults light picture energy interval settle",
      },
    ],
    [
      "effect",
      "strip",
      "effect",
      {
        solid: `${LAYER} color colors`,
        comet: `${LAYER} color colors background speed direction size`,
        bands: `${LAYER} min max smoothing hysteresis staleAfter staleColor color colors bands background`,
        stairs: `${LAYER} farTopic hold color colors background speed direction size`,
        stop: "target priority",
      },
    ],
  ];
  it("show only the fields of the chosen action, read, format or effect", async () => {
    const editor = await open(
      Object.fromEntries(SHOWN.map(([type, strip], i) => [`n${i}`, { type, strip }])),
    );
    for (const [i, [type, , select, expected]] of SHOWN.entries()) {
      await editor.edit(`n${i}`);
      for (const [value, fields] of Object.entries(expected)) {
        await editor.choose(select, value);
        const shown = await editor.fields();
        assert.equal(
          shown.slice(shown.indexOf(select) + 1).join(" "),
          `${["action", "effect"].includes(select) ? "dialogOnly " : ""}${fields}`.trim(),
          `${type}: ${value}`,
        );
      }
      await editor.cancel();
    }
  });

  it("show no effect's own options before one is chosen, but for those that are set or asked for", async () => {
    const editor = await open({ plain: { type: "effect" }, set: { type: "effect", max: 2000 } });
    const options = async () => (await editor.fields()).join(" ").split("allOptions ")[1];
    await editor.edit("set");
    assert.equal(await options(), "max color colors");
    await editor.cancel();

    await editor.edit("plain");
    assert.equal(await options(), "color colors");
    await screenshot(editor.tray, "dialog-effect-unchosen");
    await editor.row("allOptions").locator("input").click();
    assert.match(await options(), /^min max .* speed .* baseLight$/);
    await editor.type("speed", "2", "num");
    await editor.row("allOptions").locator("input").click();
    assert.equal(await options(), "color colors speed");
    await editor.save();
    const { speed, allOptions } = await editor.exported("plain");
    assert.deepEqual([speed, allOptions], ["2", undefined]);
  });

  it("offer the scenes of the chosen strip or area", async () => {
    const room = { id: "room", type: "ledbus-area", members: [{ strip: "strip" }] };
    const nodes = { a: { type: "scene" }, b: { type: "scene", area: "room" } };
    const editor = await suite.open(drivenFlow({ nodes, extra: [...OTHER_FAMILIES, room] }));
    for (const [id, payload] of [
      ["a", "Evening"],
      ["a", "<b>Night"],
      ["b", "Meeting"],
    ])
      await suite.server.send(id, { action: "save", payload });
    const offers = (names) =>
      eventually(() => editor.row("payload").locator("option").allTextContents(), names);
    await editor.edit("a");
    await offers(["Evening", "<b>Night"]);
    await editor.choose("strip", "lamps");
    await offers(["No scene is saved here yet"]);
    await editor.cancel();

    await editor.edit("b");
    await offers(["Meeting"]);
    await editor.choose("payload", "Meeting");
    await editor.save();
    assert.equal((await editor.exported("b")).payload, "Meeting");
  });

  it("show that a new node, once fixed, reads only what its dialog names", async () => {
    const editor = await open({});
    const id = await editor.addFromPalette("ledbus-effect");
    const shown = (name) => editor.row(name).locator('input[type="text"]').first().inputValue();
    await editor.edit(id);
    assert.equal(await shown("duration"), "duration");
    await editor.choose("effect", "comet");
    assert.deepEqual([await shown("payload"), await shown("duration")], ["payload", ""]);
    await editor.type("target", "target", "msg");
    await editor.choose("direction", { label: "from msg.direction" });
    await screenshot(editor.tray, "dialog-only");
    await editor.save();
    const saved = await editor.exported(id);
    assert.deepEqual(
      [
        saved.dialogOnly,
        saved.duration,
        saved.target,
        saved.targetType,
        saved.direction,
        saved.directionType,
      ],
      [true, "", "target", "msg", "direction", "msg"],
    );

    await editor.edit(id);
    await editor.row("dialogOnly").locator("input").click();
    assert.equal(await shown("duration"), "duration");
    await editor.save();
    assert.deepEqual(await editor.exported(id), { ...saved, dialogOnly: false });
  });

  it("check a fixed payload by the chosen format or scale", async () => {
    const editor = await open({
      paint: { type: "set-rgb", payload: "16711680" },
      level: { type: "dim", payload: 200 },
    });
    for (const [id, field, value] of [
      ["paint", "format", "packed"],
      ["level", "scale", "0-255"],
    ]) {
      await editor.edit(id);
      assert.deepEqual(await editor.invalidFields(), ["payload"]);
      await editor.choose(field, value);
      assert.deepEqual(await editor.invalidFields(), []);
      await screenshot(editor.tray, `dialog-${field}`);
      await editor.save();
      assert.equal((await editor.exported(id))[field], value);
    }
  });

  it("warn when the strip's family lacks the node or the read, or the strip is gone", async () => {
    const editor = await open({
      current: { type: "i2c-current" },
      heat: { type: "read-status", strip: "lamps", read: "temperature" },
      orphan: { type: "dim", strip: "deleted" },
    });
    await editor.edit("current");
    assert.match(await editor.note("strip"), /for I2C strips. This one is ISELED/);
    await editor.choose("strip", "chip");
    assert.equal(await editor.note("strip"), "");
    await editor.cancel();

    await editor.edit("heat");
    assert.match(await editor.note("read"), /one of health, status, not "temperature"/);
    await editor.cancel();

    assert.equal(await editor.isValid("orphan"), false);
    await editor.edit("orphan");
    assert.match(await editor.note("strip"), /No strip is chosen, or it was deleted/);
    await editor.choose("strip", "strip");
    await editor.save();
    assert.equal(await editor.isValid("orphan"), true);
  });

  it("offer the commands of the strip's family", async () => {
    const editor = await open({ raw: { type: "command", strip: "chip" } });
    await editor.edit("raw");
    await editor.choose("payload", { label: "readRegisters" });
    assert.equal(await editor.row("payload").locator("option", { hasText: "broadcast" }).count(), 0);
    await editor.save();
    await editor.deploy(suite.server);
    assert.equal((await suite.server.send("raw", {})).payload.mode, "always-on");
  });

  it("take a new user from an empty flow to a simulated strip with the defaults alone", async () => {
    const editor = await suite.open([{ id: "tab", type: "tab", label: "Empty" }]);
    const { page } = editor;
    await page.evaluate(() =>
      RED.nodes.import([{ id: "new", type: "ledbus-set-rgb", z: "tab", x: 200, y: 100, wires: [[]] }]),
    );
    await editor.edit("new");
    await page.click("#node-input-btn-strip-add");
    await page.click("#node-config-input-btn-interface-add");
    await editor.row("protocol").waitFor();
    await page.click("#node-config-dialog-ok");
    await editor.row("deviceType").waitFor();
    await editor.row("order").waitFor({ state: "hidden" });
    await page.click("#node-config-dialog-ok");
    await editor.row("fade").waitFor();
    await until(async () => (await editor.note("strip")) === "", "the new strip to be chosen");
    await editor.save();
    assert.equal(await editor.isValid("new"), true);

    await editor.deploy(suite.server);
    await editor.showSidebar();
    await page.locator(".ledbus-strip", { hasText: "16 pixels" }).waitFor();
  });
});
