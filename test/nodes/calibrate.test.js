const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { scratchDirectories } = require("../store/scratch");
const { startBridge, SUPPORTED } = require("../support/firmware");
const { deploy, undeploy } = require("../support/flow");
const { drivenFlow, startNodeRed } = require("../support/node-red");
const { until } = require("../support/wait");

const fixture = (name) => fs.readFileSync(path.join(__dirname, "../fixtures/calibration", name));
const strips = { strip: { count: 3 } };

describe("the calibrate node", () => {
  const scratch = scratchDirectories();
  afterEach(undeploy);

  it("applies a spreadsheet's file, exports it as a clean one, and clears it", async () => {
    const flow = await deploy({
      strips,
      userDir: scratch(),
      nodes: { calibrate: {}, "read-status": { read: "parameters" } },
    });
    const red = async () =>
      (await flow.send("read-status", {})).payload.pixels.map((pixel) => pixel.pwmMaxRed);
    const { ledbus, payload } = await flow.send("calibrate", { payload: fixture("spreadsheet.csv") });
    assert.deepEqual([ledbus, payload.ok, await red()], [{ status: "sent" }, true, [3400, 3525, 3000]]);
    const exported = await flow.send("calibrate", { action: "export", format: "csv" });
    assert.equal(exported.payload.replaceAll("\r", ""), fixture("clean.csv").toString());
    await flow.send("calibrate", { action: "clear", target: "1-2" });
    assert.deepEqual(await red(), [3400, 4095, 4095]);
  });

  it("takes the white from its dialog, and runs the ADC calibration", async () => {
    const flow = await deploy({ strips, nodes: { calibrate: { white: "D50", luminance: "1000" } } });
    const { payload } = await flow.send("calibrate", {
      action: "white-point",
      payload: fixture("measured.csv"),
    });
    assert.deepEqual(
      [payload.white, payload.luminance, payload.pixels.length],
      [{ x: 0.3457, y: 0.3585 }, 1000, 3],
    );
    const { pixels } = (await flow.send("calibrate", { action: "adc", target: 2 })).payload;
    assert.deepEqual(pixels.map(Object.keys), [["index", "adcOffset", "adcGain"]]);
  });

  it("warns in the log of a table that has no effect", async () => {
    const flow = await deploy({ strips, userDir: scratch(), nodes: { calibrate: {} } });
    await flow.send("calibrate", { payload: { tcTable: { base: 500, step: -20 } } });
    assert.match(flow.node("calibrate").warn.lastCall.args[0], /temperatureCompensation/);
  });

  it("refuses an unknown action or format, and a family without calibration", async () => {
    let flow = await deploy({ strips, nodes: { calibrate: {} } });
    for (const msg of [{ action: "burn" }, { action: "export", format: "xlsx" }])
      assert.equal((await flow.send("calibrate", msg)).ledbus.code, "INVALID_INPUT");
    await undeploy();
    flow = await deploy({ link: { protocol: "pwm" }, strips, nodes: { calibrate: {} } });
    assert.equal((await flow.send("calibrate", { action: "export" })).ledbus.code, "UNSUPPORTED");
  });
});

(SUPPORTED ? describe : describe.skip)("Node-RED, through serialport on the host-built C bridge", () => {
  let bridge, red;
  afterEach(async () => {
    await red?.stop();
    await bridge?.stop();
  });

  it("reads health, calibrates, and keeps the calibration through a power loss and a deploy", async function () {
    this.timeout(120_000);
    bridge = await startBridge({ chains: [3] });
    const link = { connection: "serial", path: bridge.path };
    const flows = drivenFlow({ link, strips, nodes: { "set-rgb": {}, "read-status": {}, calibrate: {} } });
    red = await startNodeRed({ flows });
    const health = async () => (await red.send("read-status", {})).payload;
    assert.deepEqual((await health()).faults, []);

    await red.send("set-rgb", { payload: [128, 128, 128] });
    const factory = await bridge.pwm();
    await red.send("calibrate", { payload: fixture("spreadsheet.csv").toString() });
    await red.send("calibrate", {
      payload: { currentGreen: 6, currentBlue: 7, tcTable: { base: 500, step: -20 } },
    });
    const calibrated = [
      [1700, 1375, 1105],
      [1763, 1450, 1150],
      [1500, 1408, 1098],
    ];
    assert.deepEqual(await bridge.pwm(), calibrated);

    await bridge.powerCycle();
    await until(async () => String(await bridge.pwm()) === String(calibrated), "the calibrated light");
    await red.deploy(flows);
    const { pixels } = (await red.send("read-status", { read: "parameters" })).payload;
    assert.deepEqual(
      pixels.map(({ currentBlue }) => currentBlue),
      [7, 7, 7],
    );
    await red.send("calibrate", { action: "clear" });
    assert.deepEqual(await bridge.pwm(), factory);

    await bridge.cut(2);
    const cut = await health();
    assert.deepEqual(
      [cut.faults.map(({ kind, index }) => [kind, index]), cut.pixels.length],
      [[["cut", 1]], 2],
    );
  });
});
