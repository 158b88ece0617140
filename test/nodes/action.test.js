const assert = require("node:assert/strict");
const { deploy, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

const ISELED = { strips: { strip: { count: "4", zones: [{ name: "desk", target: "2-3" }] } } };
const pixel = (flow, index) => [
  ...flow
    .strip()
    .picture()
    .subarray(3 * index, 3 * index + 3),
];

describe("action nodes", () => {
  afterEach(undeploy);

  it("pass a message on with its other properties intact", async () => {
    const flow = await deploy({ ...ISELED, nodes: { "set-rgb": {}, dim: {} } });
    const { payload, topic, target, ledbus } = await flow.send("set-rgb", {
      payload: "orange",
      topic: "hall",
      target: "desk",
    });
    assert.deepEqual([payload, topic, target, ledbus], ["orange", "hall", "desk", { status: "sent" }]);
    await flow.send("dim", { payload: 0, target: 3, fade: "50ms" });
    assert.deepEqual(
      [0, 2, 3].map((index) => pixel(flow, index)),
      [
        [0, 0, 0],
        [255, 165, 0],
        [0, 0, 0],
      ],
    );
  });

  it("work with no property set at all, from the very first message", async () => {
    const flow = await deploy({ nodes: { "set-rgb": {} } });
    const [good, bad] = await Promise.all(
      [15, 16].map((target) => flow.send("set-rgb", { payload: "red", target })),
    );
    assert.deepEqual(
      [good.ledbus.status, bad.error.code, pixel(flow, 15)],
      ["sent", "INVALID_INPUT", [255, 0, 0]],
    );
  });

  it("take each input from where the dialog says", async () => {
    const nodes = {
      fixed: { type: "set-rgb", payload: "blue", payloadType: "str", target: 0 },
      moved: { type: "set-rgb", payload: "data.colour", payloadType: "msg", target: "1", targetType: "num" },
      worked: {
        type: "set-rgb",
        payload: "[payload, 0, 0]",
        payloadType: "jsonata",
        target: "zone",
        targetType: "global",
      },
      broken: { type: "set-rgb", payload: "$nothing(", payloadType: "jsonata" },
    };
    const flow = await deploy({ ...ISELED, nodes });
    flow.node("worked").context().global.set("zone", "desk");
    await flow.send("fixed", { payload: "red", target: 3 });
    await flow.send("moved", { data: { colour: "lime" } });
    await flow.send("worked", { payload: 255 });
    assert.deepEqual([...flow.strip().picture()], [0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 0, 0]);
    assert.match(
      (await flow.send("broken", {})).error.message,
      /cannot read payload from its jsonata field: Expected/,
    );
  });

  it("give each message of a flood exactly one outcome, and few status updates", async () => {
    const flow = await deploy({ ...ISELED, nodes: { "set-rgb": {} } });
    const node = flow.node("set-rgb");
    for (let id = 0; id < 3000; id++) node.receive({ id, payload: id % 7 === 0 ? "bad" : [id % 256, 0, 0] });
    await until(() => flow.received.length >= 3000, "every outcome");
    await flow.send("set-rgb", { payload: "red", id: 3000 });
    assert.deepEqual(
      flow.received.map(({ id }) => id).sort((a, b) => a - b),
      [...Array(3001).keys()],
    );
    assert.ok(node.status.callCount < 100);
  });

  it("raise a catchable error for bad input, change nothing, and show it until the next good message", async () => {
    const flow = await deploy({ ...ISELED, nodes: { "set-rgb": {} } });
    const { error, ledbus } = await flow.send("set-rgb", { payload: ["red", "red", "rde"] });
    assert.deepEqual(
      [error.code, ledbus, pixel(flow, 0)],
      ["INVALID_INPUT", { code: "INVALID_INPUT" }, [0, 0, 0]],
    );
    await until(() => flow.status("set-rgb").fill === "red");
    await flow.send("set-rgb", { payload: "red" });
    await until(() => flow.status("set-rgb").text === "simulated");
  });

  for (const [what, config, message] of [
    ["no strip", { nodes: { dim: { strip: "" } } }, /no strip is chosen/],
    ["a deleted strip", { nodes: { dim: { strip: "gone" } } }, /no strip is chosen, or it was deleted/],
    ["a deleted interface", { strips: { strip: { interface: "gone" } } }, /no interface is chosen/],
    ["a bad strip", { strips: { strip: { count: "many" } } }, /count must be a whole number/],
    ["a bad interface", { link: { connection: "serial", path: "" } }, /path is missing/],
    ["a regular file as the port", { link: { connection: "serial", path: __filename } }, /is a file/],
  ]) {
    it(`answer INVALID_CONFIG and turn red with ${what}`, async () => {
      const flow = await deploy({ nodes: { dim: {} }, ...config });
      const { error } = await flow.send("dim", { payload: 50 });
      assert.deepEqual([error.code, message.test(error.message)], ["INVALID_CONFIG", true], error.message);
      await until(() => flow.status("dim").fill === "red");
    });
  }

  it("defer light for a missing port, and raise one error to catch", async () => {
    const flow = await deploy({
      link: { protocol: "pwm", connection: "serial", path: "/nonexistent/ttyLED" },
      nodes: { "set-rgb": {}, command: {} },
    });
    assert.equal((await flow.send("set-rgb", { payload: "red" })).ledbus.status, "deferred");
    assert.equal((await flow.send("command", { payload: { command: "softReset" } })).error.code, "OFFLINE");
    await until(() => flow.status("set-rgb").fill === "red");
    assert.deepEqual(
      flow.received.filter((msg) => !msg.testId).map(({ error }) => error.code),
      ["OFFLINE"],
    );
  });

  it("show a short chain with both counts, until it is mended", async () => {
    const flow = await deploy({ ...ISELED, nodes: { command: {}, dim: {} } });
    await flow.send("command", { payload: { command: "simulate", fault: "cut", after: 3 } });
    await until(() => /^3 of 4 pixels answer/.test(flow.status("dim").text));
    assert.equal((await flow.send("dim", { payload: 0 })).error.code, "CHAIN_BROKEN");
    await flow.send("command", { payload: { command: "simulate", fault: "repair" } });
    await until(() => flow.status("dim").text === "simulated");
  });

  it("show a long queue, until it has drained", async () => {
    const flow = await deploy({ link: { protocol: "pwm" }, nodes: { command: {} } });
    for (let i = 0; i < 150; i++)
      flow.node("command").receive({ payload: { command: "memorySelect", memory: 0 } });
    await until(() => /jobs waiting/.test(flow.status("command").text));
    await until(() => flow.status("command").text === "simulated");
  });

  it("answer UNSUPPORTED on a family that lacks them", async () => {
    const flow = await deploy({ ...ISELED, nodes: { "i2c-current": {}, "pwm-memory-transfer": {} } });
    for (const id of ["i2c-current", "pwm-memory-transfer"])
      assert.equal((await flow.send(id, { payload: 1 })).error.code, "UNSUPPORTED");
  });

  it("command: replaces the payload only with what was read", async () => {
    const flow = await deploy({ ...ISELED, nodes: { command: {} } });
    const write = { command: "setRgb", red: 255, green: 0, blue: 0, address: 4 };
    assert.deepEqual((await flow.send("command", { payload: write })).payload, write);
    const { payload } = await flow.send("command", {
      payload: JSON.stringify([write, { command: "readPwmRed" }]),
    });
    assert.deepEqual(payload[1].devices[3], { address: 4, value: 4079 });
  });

  it("i2c-current: reports the currents really set", async () => {
    const flow = await deploy({ link: { protocol: "i2c" }, nodes: { "i2c-current": {} } });
    assert.deepEqual((await flow.send("i2c-current", { payload: { d2: 5.06 } })).payload, {
      d1: 0,
      d2: 5,
      d3: 0,
      d4: 0,
    });
  });

  it("pwm-memory-transfer: stores, transfers, plays and stops", async () => {
    const nodes = {
      memory: { type: "pwm-memory-transfer" },
      player: { type: "pwm-memory-transfer", action: "play", duration: "20", loop: true },
    };
    const flow = await deploy({ link: { protocol: "pwm" }, nodes });
    await flow.send("memory", { action: "store", memory: 0, payload: "red" });
    await flow.send("memory", { action: "store", memory: "1", payload: "blue" });
    await flow.send("memory", { payload: 1 });
    assert.deepEqual(pixel(flow, 0), [0, 0, 255]);

    await flow.send("player", { payload: [0, 1] });
    for (const red of [255, 0, 255]) await until(() => pixel(flow, 0)[0] === red);
    assert.equal((await flow.send("player", { action: "stop" })).ledbus.status, "sent");
    assert.equal(flow.strip().surface.lane.driver.bus.player.dueAtMs, Infinity);
    assert.match(
      (await flow.send("memory", { action: "erase" })).error.message,
      /one of transfer, store, play, stop/,
    );
  });
});
