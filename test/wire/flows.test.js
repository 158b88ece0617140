// Flows in a real Node-RED, through the real serialport, sockets and i2c-bus, to emulated hardware.
const assert = require("node:assert/strict");
const { systemClock: clock } = require("../../dist/lib/core/clock");
const { FrameParser } = require("../../dist/lib/families/iseled/bridge/framing");
const { SimulatedBridge, SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { startBridge, SUPPORTED } = require("../support/firmware");
const { openI2cBus, READS } = require("../support/i2c");
const { drivenFlow, startNodeRed } = require("../support/node-red");
const { openPty } = require("../support/pty");
const { hex } = require("../support/rig");
const { openTcpServer } = require("../support/tcp");
const { until } = require("../support/wait");

const nodes = { "set-rgb": {}, dim: {}, command: {}, "i2c-current": {}, "pwm-memory-transfer": {} };
const LINKS = {
  "a pty": [openPty, ({ path }) => ({ connection: "serial", path })],
  "loopback TCP": [openTcpServer, ({ host, port }) => ({ connection: "tcp", host, port: String(port) })],
};

(SUPPORTED ? describe : describe.skip)("a flow in Node-RED", function () {
  this.timeout(60_000);
  let red, i2c, stop;
  const sent = async (id, msg) => {
    const result = await red.send(id, msg);
    assert.equal(result.ledbus.status, "sent", result.error?.message);
    return result;
  };

  before(async () => {
    i2c = openI2cBus({ bus: 7, chips: [{ address: 0x30 }, { address: 0x31, channels: 3 }] });
    red = await startNodeRed({ flows: [], env: i2c.env });
  });
  afterEach(async () => {
    await red.deploy([]);
    await stop?.();
    stop = undefined;
  });
  after(async () => {
    await red.stop();
    i2c.close();
  });

  for (const [name, [open, connection]] of Object.entries(LINKS)) {
    it(`sends the PWM document's packets over ${name}`, async () => {
      const far = await open();
      stop = () => far.close();
      await red.deploy(
        drivenFlow({
          link: { protocol: "pwm", refresh: 0, ...connection(far) },
          strips: { a: { address: "0x05" } },
          nodes,
        }),
      );
      await sent("set-rgb", { payload: "#ff8000" });
      await sent("dim", { payload: "off" });
      await sent("pwm-memory-transfer", { action: "store", memory: 3, payload: "blue" });
      await sent("pwm-memory-transfer", { payload: 3 });
      await sent("command", { payload: { command: "softReset" } });

      const expected = [
        "00 00 00 00 00 81 FE 04 00 00 7D 81 FE 04 00 00 7D",
        "81 05 FF 80 00 FB",
        "81 05 00 00 00 7A",
        "81 FE 02 03 00 7C 81 FE 04 01 00 7C 81 05 00 00 FF 7B 81 FE 04 00 00 7D",
        "81 FE 01 03 00 7D",
        "81 FE 08 00 00 79 81 05 00 00 FF 7B",
      ].join(" ");
      await until(() => hex(far.received).length >= expected.length, "the packets");
      assert.equal(hex(far.received), expected);
    });

    it(`lights an ISELED chain over ${name}, in the specified frames`, async () => {
      const far = await open();
      const chain = new SimulatedChain({ length: 2, clock });
      const bridge = new SimulatedBridge({ clock, chains: [chain] });
      far.attach(bridge);
      stop = () => far.close().then(() => bridge.stop());
      await red.deploy(
        drivenFlow({ link: { refresh: 0, ...connection(far) }, strips: { a: { count: 2 } }, nodes }),
      );
      await sent("set-rgb", { payload: ["#ff8000", "blue"] });

      assert.deepEqual(
        [chain.pwm(0), chain.pwm(1)],
        [
          [4079, 2048, 0],
          [0, 0, 4079],
        ],
      );
      const requests = new FrameParser(672).push(far.received).map((body) => hex(body.subarray(2)));
      assert.deepEqual(requests.slice(requests.lastIndexOf("01 00 01 00")), [
        "01 00 01 00",
        // A time-out of 3000 shows that the driver has yet to be started. Then one for 4079 devices, and one for 2.
        "03 00 B8 0B 00 00",
        "02 00",
        "03 00 B6 38 0A 00",
        "05 00",
        "04 00 01 00 01 00 00 00 00 00 02 00",
        "03 00 CF 14 00 00",
        "11 00 00 00 00 00 00 00 00 00",
        "06 00 01 10 02 FF 80 00 00 00 FF",
      ]);
    });
  }

  it("drives the C bridge through serialport", async () => {
    const bridge = await startBridge({ chains: [4079, 3] });
    stop = () => bridge.stop();
    const strips = { long: {}, short: { channel: 1, count: 3 } };
    await red.deploy(
      drivenFlow({
        link: { connection: "serial", path: bridge.path },
        strips,
        nodes: { ...nodes, other: { type: "set-rgb", strip: "short" } },
      }),
    );

    const frame = Array.from({ length: 4079 }, (_, i) => [0, i % 256, 128]);
    await Promise.all([sent("set-rgb", { payload: frame }), sent("other", { payload: "lime" })]);
    await sent("dim", { payload: { shift: 2 } });
    const { payload } = await sent("command", { payload: { command: "readPwmGreen" } });

    assert.deepEqual(
      payload.devices.map(({ value }) => value),
      frame.map(([, green]) => ((4095 * green + 128) >> 8) >> 2),
    );
    assert.deepEqual((await bridge.pwm(1))[2], [0, 4079, 0]);
    assert.equal((await bridge.stats(0)).overflowedBytes, 0);
  });

  it("starts the vendor's driver afresh after it has stalled, and reports one that refuses", async () => {
    const bridge = await startBridge({ chains: [2] });
    stop = () => bridge.stop();
    await red.deploy(drivenFlow({ link: { connection: "serial", path: bridge.path, refresh: 0 }, nodes }));
    await sent("set-rgb", { payload: "red" });

    for (const [fault, green, message] of [
      ["mute", 1, /did not finish/],
      ["refuse", 2, /refused the call/],
    ]) {
      await bridge.driverFault(fault);
      const error = await until(async () => (await red.send("set-rgb", { payload: [0, green, 0] })).error);
      assert.deepEqual([error.code, message.test(error.message)], ["HARDWARE", true], error.message);
      await bridge.driverFault("none");
      await until(async () => !(await red.send("dim", { payload: "on" })).error, "the chain to return");
      assert.deepEqual((await bridge.pwm(0))[1], [0, 16 * green, 0]);
    }
  });

  it("writes the data sheet's registers through the i2c-bus addon", async () => {
    const link = { protocol: "i2c", connection: "i2c", bus: "7", refresh: 0 };
    const strips = { four: {}, three: { address: "0x31", channels: 3 }, absent: { address: "0x32" } };
    const more = { second: { type: "set-rgb", strip: "three" }, third: { type: "set-rgb", strip: "absent" } };
    await red.deploy(drivenFlow({ link, strips, nodes: { ...nodes, ...more } }));
    await sent("i2c-current", { payload: [0.125, 10, 20, 24] });
    await sent("second", { payload: "yellow" });
    assert.equal((await red.send("third", { payload: "red" })).error.code, "NACK");
    assert.equal((await red.send("i2c-current", { payload: 24.5 })).error.code, "INVALID_INPUT");

    const writes = i2c.transfers.filter(({ type, address }) => type === "write" && address === 0x30);
    assert.deepEqual(
      writes.map(({ register, value }) => [register, value]),
      [
        [0, 0x1c],
        [0, 0x1c],
        [6, 0x00],
        [7, 0x4f],
        [8, 0x9f],
        [9, 0xbf],
        [4, 0x55],
      ],
    );
    assert.deepEqual(
      [i2c.milliamps(0x30), i2c.milliamps(0x31)],
      [
        [0.125, 10, 20, 24],
        [10, 10, 0],
      ],
    );
    const { payload } = await sent("command", { payload: { command: "readRegisters" } });
    assert.deepEqual([payload.registers[4], payload.registers[7]], [0x55, 0x4f]);

    i2c.clear();
    await sent("i2c-current", { payload: 0 });
    const [reset, next] = i2c.transfers;
    assert.deepEqual([reset.register, reset.value, i2c.milliamps(0x30)], [0, 0x07, [0, 0, 0, 0]]);
    assert.ok(next.timeMs - reset.timeMs >= 0.2, "the hold-off after a chip reset");
  });

  for (const reads of READS) {
    it(`lights, heals and reports a chip whose reads give "${reads}", through i2c-bus with default settings`, async () => {
      i2c.replug();
      i2c.answerReads(0x30, reads);
      const link = { protocol: "i2c", connection: "i2c", bus: "7" };
      const flow = drivenFlow({
        link,
        strips: { [`chip-${reads}`]: {} },
        nodes: { ...nodes, "read-status": {} },
      });
      await red.deploy(flow);
      await sent("set-rgb", { payload: [255, 51, 0] });
      assert.deepEqual(i2c.milliamps(0x30), [10, 2, 0, 0]);

      i2c.powerCycle(0x30);
      await until(() => String(i2c.milliamps(0x30)) === "10,2,0,0", "the light to return");

      i2c.clear();
      await red.deploy(flow);
      const { payload } = await sent("read-status", { read: "registers" });
      assert.deepEqual(
        [payload.ok, payload.pixels[0].source, payload.pixels[0].milliamps],
        [true, reads === "true" ? "read" : "remembered", { d1: 10, d2: 2, d3: 0, d4: 0 }],
      );
      const held = { 0: 0x1c, 4: 0x05, 6: 0x4f, 7: 0x0f, 8: 0x4f, 9: 0x4f };
      const changes = i2c.transfers.filter(
        ({ type, register, value }) => type === "write" && value !== held[register],
      );
      assert.deepEqual(changes, [], "the deploy and the probe change no register");
    });
  }
});
