const assert = require("node:assert/strict");
const { LedInterface } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");
const { iseledRig } = require("../support/rig");

describe("configuration", () => {
  const open = (options) => new LedInterface({ clock: new VirtualClock(), ...options });
  const refuses = (make, message) => assert.throws(make, { code: "INVALID_CONFIG", message });

  it("defaults to a simulated ISELED chain of as many pixels as answer", async () => {
    const clock = new VirtualClock();
    const link = new LedInterface({ clock });
    const strip = link.addStrip();
    await clock.run(strip.ready());
    assert.deepEqual([link.protocol, link.simulated, strip.count], ["iseled", true, 16]);
  });

  for (const [options, message] of [
    [{ protocol: "dmx" }, /protocol must be one of iseled, pwm, i2c, ddp, sacn, artnet, not "dmx"/],
    [{ protocol: "i2c", connection: "serial" }, /connection must be one of simulator, i2c/],
    [{ protocol: "pwm", connection: "i2c" }, /connection must be one of simulator, serial, tcp/],
    [{ connection: "serial" }, /path is missing/],
    [{ connection: "serial", path: "${LED_PORT}" }, /environment variable is not set/],
    [{ connection: "tcp", host: "127.0.0.1", port: 70000 }, /port must be a whole number from 1 to 65535/],
    [{ name: "Hall", baud: "fast" }, /^interface "Hall": baud must be/],
    [{ refresh: 5 }, /five seconds is "5s"/],
    [{ protocol: "pwm", tearFree: true }, /needs exclusive/],
  ]) {
    it(`refuses the interface ${JSON.stringify(options)}`, () => refuses(() => open(options), message));
  }

  for (const [protocol, options, message] of [
    ["iseled", { count: 4080 }, /count must be a whole number from 1 to 4079/],
    ["iseled", { count: 100, address: 4000 }, /count must be a whole number from 1 to 80/],
    ["iseled", { address: 0 }, /address must be/],
    ["iseled", { deviceType: "WS2812" }, /deviceType must be one of INLC10AQ, Q3413RGB/],
    ["pwm", { count: 9, address: 120 }, /count must be a whole number from 1 to 8/],
    ["pwm", { order: "rrb" }, /order must be/],
    ["pwm", { gamma: 0 }, /gamma must be/],
    [
      "pwm",
      { name: "Desk", zones: [{ name: "a", target: 5 }] },
      /^strip "Desk": zone "a": the strip has no pixel 5/,
    ],
    ["i2c", { count: 2 }, /one chip is one pixel/],
    ["i2c", { fullScaleMilliamps: 25 }, /from 0.125 to 24/],
    ["i2c", { channels: 3, order: "-rgb" }, /order must be/],
  ]) {
    it(`refuses the ${protocol} strip ${JSON.stringify(options)}, and takes nothing`, () => {
      const link = open({ protocol });
      refuses(() => link.addStrip(options), message);
      assert.deepEqual([link.addStrip()], link.strips);
    });
  }

  for (const [protocol, first, second, message] of [
    ["pwm", { count: 8 }, { address: 7, count: 2 }, /addresses 7 to 8 overlap strip "first" at 7/],
    ["i2c", { address: 48 }, { address: "0x30" }, /0x30 \(48\) is already used by strip "first"/],
    ["iseled", {}, { channel: 0 }, /channel 0 is already used by strip "first"/],
  ]) {
    it(`refuses overlapping ${protocol} strips`, () => {
      const link = open({ protocol });
      link.addStrip({ name: "first", ...first });
      refuses(() => link.addStrip(second), message);
    });
  }

  it("refuses a second interface on a device until the first has closed", async () => {
    // Without a strip, an interface opens nothing.
    const device = { connection: "serial", path: "/nonexistent/ttyLED" };
    const first = open({ name: "first", ...device });
    refuses(() => open({ protocol: "pwm", ...device }), /already used by interface "first"/);
    await first.close();
    await open(device).close();
  });

  it('fits a zone of "all", and zones made from it, to a chain that is counted', async () => {
    const zones = [
      { name: "whole", target: "all" },
      { name: "again", target: "2,whole" },
    ];
    const { strip, run } = await iseledRig({ strips: [{ zones }], chains: [{ length: 3 }] });
    assert.deepEqual(
      [strip.select("whole"), strip.select("again")],
      [
        [0, 1, 2],
        [2, 0, 1],
      ],
    );
    assert.equal(await run(strip.paint("red", { target: "whole" })), "sent");
  });
});
