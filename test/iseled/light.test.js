const assert = require("node:assert/strict");
const fc = require("fast-check");
const { iseledRig } = require("../support/rig");

const distinct = (count) => Array.from({ length: count }, (_, i) => [i % 256, (i >> 8) + 1, 0]);
const reds = (pwm) => pwm().map(([red]) => red);
const ZONES = [
  { name: "desk", target: "0-3" },
  { name: "odd", target: [1, 5, 7] },
];

/** The light commands that the chain gets while an action runs. */
async function commandsFor({ chain, run }, action) {
  const { setRgb, setDim } = chain.commands;
  await run(action());
  return { setRgb: chain.commands.setRgb - setRgb, setDim: chain.commands.setDim - setDim };
}

describe("light on an ISELED chain", () => {
  describe("init", () => {
    it("finds the count when none is given, and sends no colour", async () => {
      const { strip, chain } = await iseledRig({ strips: [{}], chains: [{ length: 300 }] });
      assert.deepEqual([strip.count, strip.faults, chain.commands.setRgb, chain.violations], [300, [], 0, 0]);
      await assert.rejects(strip.paint("red", { target: 300 }), { code: "INVALID_INPUT" });
    });

    it("gives the devices their addresses and settings, and skips converters", async () => {
      const { strip, run, chain, pwm } = await iseledRig({
        strips: [{ count: 2, address: 100, converters: 1, phaseShift: false }],
      });
      await run(strip.paint("red", { target: 1 }));
      assert.deepEqual(
        chain.devices.map((device) => device.address),
        [100, 101, 102],
      );
      assert.deepEqual(pwm().slice(1), [
        [0, 0, 0],
        [4079, 4079, 4079],
      ]);
    });

    it("turns temperature compensation on only for a device that ships with a table", async () => {
      for (const [deviceType, expected] of [
        ["INLC10AQ", false],
        ["Q3413RGB", true],
      ]) {
        const { chain } = await iseledRig({ strips: [{ count: 1, deviceType }] });
        assert.equal(chain.devices[0].temperatureCompensation, expected);
      }
    });

    it("reports a short chain with both counts, and lights what it can reach", async () => {
      const { strip, run, pwm } = await iseledRig({ strips: [{ count: 8 }], chains: [{ length: 5 }] });
      const [{ kind, after, expected }] = strip.faults;
      assert.deepEqual([kind, after, expected], ["cut", 5, 8]);
      await assert.rejects(run(strip.paint("red")), {
        code: "CHAIN_BROKEN",
        message: /5 of 8 pixels answer.*after pixel 4/,
      });
      assert.equal(await run(strip.paint("black", { target: 4 })), "sent");
      assert.deepEqual(reds(pwm), [4079, 4079, 4079, 4079, 0]);
    });

    it("leaves LEDs beyond the count dark, and still needs one command", async () => {
      const rig = await iseledRig({ strips: [{ count: 3 }], chains: [{ length: 5 }] });
      assert.deepEqual(await commandsFor(rig, () => rig.strip.paint("red")), { setRgb: 1, setDim: 0 });
      assert.deepEqual(reds(rig.pwm), [4079, 4079, 4079, 0, 0]);
    });

    it("drives several chains on one bridge, while a dead one fails alone", async () => {
      const strips = [
        { count: 2 },
        { count: 1, channel: 1 },
        { count: 4, channel: 2 },
        { count: 1, channel: 8 },
      ];
      const rig = await iseledRig({ strips, chains: [{ length: 2 }, { length: 1 }] });
      const outcomes = rig.strips.map((strip, i) => strip.paint([i + 1, 0, 0]).catch((error) => error.code));
      assert.deepEqual(await rig.run(Promise.all(outcomes)), [
        "sent",
        "sent",
        "CHAIN_BROKEN",
        "INVALID_CONFIG",
      ]);
      assert.deepEqual(
        rig.chains.map((chain) => chain.pwm(0)[0]),
        [16, 32],
      );
    });

    it("lights a chain that is longer than the bridge can read", async () => {
      const { strip, run, chain } = await iseledRig({ strips: [{ count: 100 }], bridge: { maxChain: 64 } });
      await run(strip.paint("red", { target: 99 }));
      assert.equal(chain.pwm(99)[0], 4079);
      await assert.rejects(run(strip.command({ command: "readTemp" })), {
        code: "UNSUPPORTED",
        message: /result buffer/,
      });
    });
  });

  describe("dim", () => {
    it("keeps the hue at 1% by the hardware's DIM", async () => {
      const { strip, run, chain } = await iseledRig();
      await run(Promise.all([strip.paint([255, 128, 38]), strip.dim(1)]));
      // 8-bit values alone would give (3, 1, 0).
      assert.deepEqual(
        [chain.pwm(0), [...chain.devices[0].dim]],
        [
          [40, 20, 6],
          [3, 3, 3],
        ],
      );
    });

    it("gives the data sheet's PWM 375 for PWMmax 3000, RGB 128 and a shift of 2", async () => {
      const { strip, run, chain } = await iseledRig();
      await run(strip.command({ command: "setPwmGreen", value: 3000, address: 0 }));
      await run(Promise.all([strip.paint([0, 128, 0]), strip.dim({ shift: 2 })]));
      assert.deepEqual([chain.pwm(3)[1], chain.devices[3].rgb[1], chain.devices[3].dim[1]], [375, 128, 2]);
    });

    it("resends an unchanged colour after a new DIM, and sends no DIM otherwise", async () => {
      const rig = await iseledRig();
      const { strip } = rig;
      await rig.run(strip.paint(distinct(8)));
      assert.deepEqual(await commandsFor(rig, () => strip.dim(50)), { setRgb: 8, setDim: 1 });
      assert.deepEqual(await commandsFor(rig, () => strip.paint("white")), { setRgb: 1, setDim: 0 });
      assert.deepEqual(await commandsFor(rig, () => strip.dim(40)), { setRgb: 1, setDim: 0 });
      assert.deepEqual(await commandsFor(rig, () => strip.dim("off")), { setRgb: 1, setDim: 0 });
    });
  });

  describe("the planner", () => {
    it("sends one command for a chain, a zone or a changed pixel", async () => {
      const rig = await iseledRig({ strips: [{ count: 8, zones: ZONES }] });
      for (const [colour, target] of [
        ["red", "all"],
        ["blue", "desk"],
        ["lime", "odd"],
        [["blue", "lime", "white"], "all"],
      ]) {
        assert.deepEqual(await commandsFor(rig, () => rig.strip.paint(colour, { target })), {
          setRgb: 1,
          setDim: 0,
        });
      }
      assert.deepEqual(reds(rig.pwm), [0, 0, 4079, 0, 4079, 0, 4079, 0]);
    });

    it("dims a chain of several colours with one Set_Dim", async () => {
      const rig = await iseledRig({ strips: [{ count: 8, zones: ZONES }] });
      await rig.run(Promise.all([rig.strip.paint("red"), rig.strip.paint("blue", { target: "desk" })]));
      assert.equal((await commandsFor(rig, () => rig.strip.dim(20))).setDim, 1);
    });

    it("moves zones out of the groups that the user defines", async () => {
      const rig = await iseledRig({ strips: [{ count: 8, zones: ZONES }] });
      const { strip, run, pwm } = rig;
      // Group 16 for devices 1 and 7.
      await run(strip.command([1, 7].map((address) => ({ command: "defineMcast", value: 0x180, address }))));
      assert.deepEqual(await commandsFor(rig, () => strip.paint([1, 0, 0], { target: "desk" })), {
        setRgb: 1,
        setDim: 0,
      });
      await run(strip.command({ command: "setRgb", red: 2, green: 0, blue: 0, address: 4095 }));
      assert.deepEqual(reds(pwm), [32, 16, 16, 16, 0, 0, 32, 0]);

      rig.chain.powerCycle();
      await rig.clock.advance(2000);
      await run(strip.command({ command: "setRgb", red: 3, green: 0, blue: 0, address: 4095 }));
      assert.deepEqual(reds(pwm), [48, 16, 16, 16, 0, 0, 48, 0]);
    });

    it("sends 4079 colours at three bytes a pixel, at the LED line's pace, inside the bridge's buffer", async () => {
      const { strip, run, clock, cable, bridge, chain } = await iseledRig({ strips: [{ count: 4079 }] });
      cable.take();
      const startMs = clock.now();
      await run(strip.paint(distinct(4079)));
      assert.ok(clock.now() - startMs < 228 / 0.95);
      assert.ok(cable.writes.reduce((sum, { bytes }) => sum + bytes.length, 0) < 3.1 * 4079);
      assert.deepEqual([bridge.overflowedBytes, [...chain.devices[4078].rgb]], [0, [238, 16, 0]]);
    });

    for (const bufferBytes of [2048, 8192]) {
      it(`shows an alarm within 31 ms at any point of a long frame, with a buffer of ${bufferBytes} bytes`, async () => {
        const { strip, run, clock, chain } = await iseledRig({
          strips: [{ count: 4079 }],
          bridge: { bufferBytes },
        });
        for (let afterMs = 3; afterMs < 60; afterMs += 4.7) {
          void strip.paint(distinct(4079));
          await clock.advance(afterMs);
          const askedAtMs = clock.now();
          assert.equal(await run(strip.paint("red")), "sent");
          assert.ok(clock.now() - askedAtMs < 31, `${clock.now() - askedAtMs} ms`);
          assert.deepEqual([...chain.devices[0].rgb], [255, 0, 0]);
        }
      });
    }

    it("lets a single pixel through while zones change faster than the link can carry them", async () => {
      const zones = Array.from({ length: 16 }, (_, i) => ({ name: `z${i}`, target: [2 * i, 2 * i + 1] }));
      const { strip, clock, chain } = await iseledRig({
        baud: 115200,
        strips: [{ count: 33, zones }],
        bridge: { bufferBytes: 256, maxRequestBytes: 64 },
      });
      for (let frame = 1; frame <= 200; frame++) {
        void strip.paint(Array.from({ length: 32 }, (_, i) => [frame, i >> 1, 0]));
        if (frame === 30) void strip.paint("blue", { target: 32 });
        await clock.advance(1);
      }
      assert.deepEqual(chain.pwm(32), [0, 0, 4079]);
    });

    it("fits a bridge with the least buffer, on a slow link", async () => {
      const small = {
        baud: 115200,
        strips: [{ count: 500, zones: ZONES }],
        bridge: { bufferBytes: 256, maxRequestBytes: 64 },
      };
      const { strip, run, bridge, chain } = await iseledRig(small);
      await run(Promise.all([strip.paint(distinct(500)), strip.dim(50, { target: "1-400" })]));
      assert.deepEqual([bridge.overflowedBytes, chain.pwm(255)[0], chain.pwm(499)[0]], [0, 2039, 3887]);
    });

    it("ends on every frame exactly, with no stray colour on the way", async () => {
      const target = fc.oneof(
        fc.constantFrom("all", "a", "b", "c"),
        fc.uniqueArray(fc.nat(23), { minLength: 1 }),
      );
      const stroke = fc.record({
        target,
        red: fc.option(fc.constantFrom(0, 100, 255), { freq: 2 }),
        shift: fc.nat(3),
      });
      const frames = fc.array(fc.array(stroke, { minLength: 1, maxLength: 4 }), {
        minLength: 1,
        maxLength: 6,
      });
      const zones = [
        { name: "a", target: "0-11" },
        { name: "b", target: "8-19" },
        { name: "c", target: "1,9,23" },
      ];

      const property = fc.asyncProperty(frames, fc.constantFrom(24, 30), async (strokes, length) => {
        const { strip, run, chain, pwm } = await iseledRig({
          strips: [{ count: 24, zones }],
          chains: [{ length }],
        });
        const model = Array.from({ length }, () => ({ red: 0, shift: 0 }));
        for (const frame of strokes) {
          const before = reds(pwm);
          const outcomes = frame.map(({ target, red, shift }) => {
            for (const pixel of strip.select(target))
              Object.assign(model[pixel], red === null ? { shift } : { red });
            return red === null ? strip.dim({ shift }, { target }) : strip.paint([red, 0, 0], { target });
          });
          const after = model.map(({ red, shift }) => ((4095 * red + 128) >> 8) >> shift);
          const strays = [];
          chain.onLight = (i) => [before[i], after[i]].includes(chain.pwm(i)[0]) || strays.push(i);
          await run(Promise.all(outcomes));
          await run(strip.command({ command: "ping" }));
          assert.deepEqual([reds(pwm), strays], [after, []]);
        }
      });
      await fc.assert(property, { numRuns: 200 });
    });
  });

  describe("recovery", () => {
    it("relights after a silent power loss, zones and DIM included", async () => {
      const { strip, run, clock, chain, pwm } = await iseledRig({ strips: [{ count: 8, zones: ZONES }] });
      await run(Promise.all([strip.paint("red", { target: "desk" }), strip.dim(25)]));
      chain.powerCycle();
      await clock.advance(1200);
      assert.deepEqual([reds(pwm), chain.violations], [[1019, 1019, 1019, 1019, 0, 0, 0, 0], 0]);
    });

    it("sends the DIM again when the block that held it was lost", async () => {
      const { strip, run, clock, cable, chain, pwm } = await iseledRig({ refresh: 0 });
      cable.toDevice = () => {
        cable.toDevice = (bytes) => [bytes];
        return [];
      };
      const seen = new Set();
      chain.onLight = (index) => seen.add(chain.pwm(index)[0]);
      await run(Promise.all([strip.paint("red"), strip.dim({ shift: 3 })]));
      await clock.advance(1000);
      assert.deepEqual([reds(pwm), [...seen]], [Array(8).fill(4079 >> 3), [4079 >> 3]]);
    });

    it("relights when the driver's time-out is longer than the devices' own", async () => {
      const { strip, run, clock, chain, pwm } = await iseledRig({
        strips: [{ count: 1, timeout: 1_500_000 }],
      });
      await run(strip.paint("red"));
      chain.powerCycle();
      await clock.advance(3000);
      assert.deepEqual(reds(pwm), [4079]);
    });

    it("restores a calibration that takes more than a minute to send", async () => {
      const { strip, run, clock, chain, cable } = await iseledRig({ baud: 9600, strips: [{ count: 1000 }] });
      const rows = Array.from({ length: 1000 }, (_, index) => ({
        index,
        tcTable: { base: 300 + (index % 200), step: -9 },
      }));
      await run(Promise.all([strip.paint("blue"), strip.calibration.apply(rows)]));
      chain.powerCycle();
      await clock.advance(100_000);
      assert.deepEqual([chain.devices[999].tcTable[10], chain.pwm(999), cable.opens], [409, [0, 0, 4079], 1]);
    });

    it("calls lasting noise a link fault, and recovers from it", async () => {
      const { strip, clock, chain } = await iseledRig();
      chain.noise(1);
      await clock.advance(6000);
      assert.deepEqual(
        strip.faults.map(({ kind }) => kind),
        ["link"],
      );
      chain.repair();
      await clock.advance(2000);
      assert.deepEqual(strip.faults, []);
    });

    it("finds a cut, keeps the near part working, and finds the repair", async () => {
      const { strip, run, clock, chain, pwm } = await iseledRig({ strips: [{}], chains: [{ length: 4 }] });
      chain.cut(2);
      await clock.advance(1200);
      await assert.rejects(run(strip.paint("red")), { code: "CHAIN_BROKEN", message: /2 of 4/ });
      await clock.advance(10);
      assert.deepEqual(reds(pwm), [4079, 4079, 0, 0]);
      chain.repair();
      await clock.advance(1200);
      assert.deepEqual([reds(pwm), strip.faults, chain.violations], [[4079, 4079, 4079, 4079], [], 0]);
    });

    it("repaints what noise on the LED line has cost, once the light is at rest", async () => {
      const { strip, run, clock, chain, pwm } = await iseledRig();
      chain.noise(1);
      await run(strip.paint("red"));
      chain.repair();
      await clock.advance(2200);
      assert.deepEqual(new Set(reds(pwm)), new Set([4079]));
    });

    it("only pings while idle, and not at all with the refresh off", async () => {
      for (const [refresh, pings] of [
        [undefined, 10],
        [0, 0],
      ]) {
        const { clock, chain } = await iseledRig({ refresh });
        const { total } = chain.commands;
        await clock.advance(10_500);
        assert.deepEqual([chain.commands.total - total, chain.commands.ping], [pings, pings]);
      }
    });

    it("reports the evaluation quota, and does not initialise to get round it", async () => {
      const { strip, run, clock, chain, cable, bridge, pwm } = await iseledRig({
        bridge: { evaluationQuota: 8 },
      });
      await assert.rejects(run(strip.paint(distinct(8))), { code: "HARDWARE", message: /quota/ });
      const inits = chain.commands.initStrip;
      await clock.advance(30_000);
      assert.deepEqual(
        [strip.faults[0].kind, chain.commands.initStrip, cable.opens],
        ["evaluation-over", inits, 1],
      );

      await strip.paint("red").catch(() => {});
      bridge.reboot();
      await clock.advance(3000);
      assert.equal(reds(pwm)[7], 4079);
    });
  });
});
