const assert = require("node:assert/strict");
const { Settings } = require("../../dist/lib/core/settings");
const { SensorPin } = require("../../dist/lib/device/sensor-pin");
const { deploy, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

async function chain(pin) {
  const flow = await deploy({
    strips: { strip: { name: "Hall", deviceType: "INLC10AQ", converters: 1, count: 4 } },
    nodes: { pin: { type: "read-status", read: "sensors", pin: "green", ...pin }, command: { wires: [[]] } },
  });
  const simulate = (fields) => flow.strip().command({ command: "simulate", ...fields });
  await flow.strip().ready();
  return {
    ...flow,
    simulate,
    set: (volts, where) => simulate({ fault: "sensor", color: "green", volts, ...where }),
  };
}

describe("read-status on one sensor pin", () => {
  afterEach(undeploy);

  it("gives a pixel's pin as lux, under a topic of its own", async () => {
    const { set, send } = await chain({ pinDevice: 2, pinSignal: "lux", luxPerVolt: "250" });
    await set(2, { index: 2 });
    const { topic, payload } = await send("pin", {});
    assert.deepEqual([topic, payload], ["Hall/pixel 2/green", 500]);
  });

  it("gives a converter's pin as a switch that does not chatter at its threshold", async () => {
    const { set, send } = await chain({ pinDevice: "Converter 0", pinSignal: "low", thresholdVolts: 2 });
    const states = [];
    for (const volts of [5, 1.95, 1.85, 2.05, 2.15]) {
      await set(volts, { converter: 0 });
      states.push((await send("pin", {})).payload);
    }
    assert.deepEqual(states, [false, false, true, true, false]);
  });

  it("polls a switch, and sends only its changes", async () => {
    const { set, strip, received } = await chain({
      pinDevice: "converter 0",
      pinSignal: "high",
      interval: 10,
    });
    const read = strip().read.bind(strip());
    let polls = 0;
    strip().read = (...args) => (polls++, read(...args));
    for (const volts of [0, 5, 0]) {
      await set(volts, { converter: 0 });
      polls = 0;
      await until(() => polls > 3);
    }
    assert.deepEqual(
      received.map(({ payload }) => payload),
      [false, true, false],
    );
  });

  it("names a device that is not there, or lies behind a cut", async () => {
    const missing = await (await chain({ pinDevice: "converter 1" })).send("pin", {});
    assert.match(
      `${missing.ledbus.code} ${missing.error.message}`,
      /INVALID_CONFIG.*converter 1\/green.*has 1 /,
    );
    await undeploy();
    const { simulate, send } = await chain({ pinDevice: 3 });
    await simulate({ fault: "cut", after: 2 });
    assert.equal((await send("pin", {})).ledbus.code, "CHAIN_BROKEN");
  });

  it("refuses a bad setting, and a voltage that may be another pin's", () => {
    const pin = (settings) => new SensorPin(new Settings("pin", settings));
    for (const pinDevice of [-1, "-1", 1.5, "desk"])
      assert.throws(() => pin({ pinDevice }), /pinDevice must be/);
    const reading = { pixels: [{ volts: [1, 2, 3] }], faults: [{ kind: "link", text: "lost commands" }] };
    assert.throws(() => pin({}).valueIn(reading), { code: "HARDWARE", message: /lost commands/ });
  });
});
