const assert = require("node:assert/strict");
const fc = require("fast-check");
const { LedInterface } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");
const { i2cRig } = require("../support/rig");

const sum = (values) => values.reduce((total, value) => total + value);

describe("the I2C current driver", () => {
  let strip, run, clock, chip, writes, opening, milliamps, link;
  const setUp = async (options) =>
    ({ strip, run, clock, chip, writes, opening, milliamps, link } = await i2cRig(options));
  const written = () => writes.splice(0).map(([, register, value]) => [register, value]);
  beforeEach(() => setUp());

  it("sets a chip always on, and leaves its channels alone until something is asked", () => {
    assert.deepEqual(opening, [[0x30, 0, 0x1c]]);
  });

  it("leaves a running chip lit when a strip is made for it again", async () => {
    await run(strip.currents.set([1, 2, 3, 4]));
    await run(strip.close());
    written();
    const again = link.addStrip();
    await run(again.ready());
    assert.deepEqual([written(), milliamps()], [[[0, 0x1c]], [1, 2, 3, 4]]);
    await run(again.paint("black"));
    assert.deepEqual(milliamps(), [0, 0, 0, 4]);
  });

  describe("currents", () => {
    it("are set before their channels are enabled", async () => {
      await run(strip.currents.set([0.125, 20, 24, 10.125]));
      assert.deepEqual(written(), [
        [0, 0x1c],
        [6, 0x00],
        [7, 0x9f],
        [8, 0xbf],
        [9, 0x50],
        [4, 0x55],
      ]);
    });

    it("switch a channel off with 0, and change only what is named", async () => {
      await run(strip.currents.set("5 mA"));
      written();
      await run(strip.currents.set({ d2: 0 }));
      assert.deepEqual(
        [written().at(-1), milliamps()],
        [
          [4, 0x51],
          [5, 0, 5, 5],
        ],
      );
    });

    it("are reported as they were really set", async () => {
      const result = await run(strip.currents.set([5.07, 0.01, null, "23.99"]));
      assert.deepEqual(result, { status: "sent", milliamps: { d1: 5.125, d2: 0.125, d3: 0, d4: 24 } });
    });

    it("add up when messages for different channels come at once", async () => {
      await run(
        Promise.all([
          strip.currents.set({ d1: 20 }),
          strip.currents.set({ D4: 2 }),
          strip.currents.set({ d3: 1 }),
        ]),
      );
      assert.deepEqual(milliamps(), [20, 0, 1, 2]);
    });

    it("leave the other channels as they are, whatever came just before", async () => {
      const command = (request) => void strip.command(request);
      const redeploy = async () => {
        await run(strip.close());
        strip = link.addStrip();
      };
      for (const [before, input, expected] of [
        [redeploy, { d2: 5 }, [1, 5, 3, 4]],
        [() => command({ command: "setCurrent", channel: 1, milliamps: 8 }), { d2: 5 }, [8, 5, 3, 4]],
        [() => command({ command: "enableChannels", d4: false }), { d4: 7 }, [1, 2, 3, 7]],
        [() => run(strip.command({ command: "shutdown" })), { d1: 5 }, [5, 2, 3, 4]],
      ]) {
        await run(strip.currents.set([1, 2, 3, 4]));
        await before();
        const result = await run(strip.currents.set(input));
        await clock.advance(10);
        assert.deepEqual([milliamps(), Object.values(result.milliamps)], [expected, expected]);
      }
    });

    it("are what dim goes on from, in the same hue within the full scale", async () => {
      await run(strip.currents.set([20, 5, 0, 4]));
      await run(strip.dim(50));
      assert.deepEqual(milliamps(), [5, 1.25, 0, 4]);
      await run(strip.currents.set({ d3: 1 }));
      assert.deepEqual(milliamps(), [5, 1.25, 1, 4]);
      await run(strip.dim(100));
      assert.deepEqual(milliamps(), [10, 2.5, 2, 4]);
    });

    it("switch the light on, for toggle and scenes, unless they are all 0", async () => {
      await run(Promise.all([strip.paint("red"), strip.dim("off")]));
      await run(strip.currents.set(0));
      assert.deepEqual([strip.state().on, strip.state().color], [false, "#ff0000"]);
      await run(strip.currents.set({ d2: 5 }));
      await run(strip.scenes.save("green"));
      await run(strip.dim("toggle"));
      assert.deepEqual(milliamps(), [0, 0, 0, 0]);
      await run(strip.scenes.recall("green"));
      assert.deepEqual(milliamps(), [0, 5, 0, 0]);
    });

    it("raise the dimmer as far as they need", async () => {
      await run(Promise.all([strip.paint("white"), strip.dim(10)]));
      await run(strip.currents.set([8, 4, 2]));
      assert.equal(strip.state().brightness, 80);
      await run(strip.dim({ step: 10 }));
      assert.deepEqual(milliamps(), [9, 4.5, 2.25, 0]);
    });

    it("leave the other channels where the limit had put them", async () => {
      await setUp({ strips: [{ limitMilliamps: 20 }] });
      await run(strip.paint("white"));
      await run(strip.currents.set({ d1: 6 }));
      assert.deepEqual(milliamps(), [6, 6.625, 6.625, 0]);
      await assert.rejects(strip.currents.set({ d1: 7 }), { message: /20.25 mA together/ });
    });

    it("are scaled to the limit after a raw command has passed it", async () => {
      await setUp({ strips: [{ limitMilliamps: 20 }] });
      await run(strip.currents.set([8, 4, 8]));
      await run(strip.command({ command: "setCurrent", channel: 2, milliamps: 24 }));
      await clock.advance(20);
      assert.deepEqual(milliamps(), [4, 12, 4, 0]);
    });

    it("keep to the limit and to the unnamed channels, after any mix of messages", async () => {
      const [channel, byte] = [fc.integer({ min: 1, max: 4 }), fc.nat(255)];
      const message = fc.oneof(
        fc.record({ colour: fc.tuple(byte, byte, byte) }),
        fc.record({ level: fc.oneof(fc.nat(100), fc.constantFrom("toggle", { shift: [0, 1, 3] })) }),
        fc.record({ named: channel, current: fc.nat(24) }),
        fc.record({ raw: channel, current: fc.integer({ min: 1, max: 24 }) }),
      );
      const property = fc.asyncProperty(fc.array(message, { maxLength: 12 }), async (messages) => {
        await setUp({ strips: [{ limitMilliamps: 20, gamma: 2.2 }] });
        for (const { colour, level, named, raw, current } of messages) {
          const wanted = named && milliamps().with(named - 1, current);
          if (colour) await run(strip.paint(colour));
          else if (raw) await run(strip.command({ command: "setCurrent", channel: raw, milliamps: current }));
          else if (!named) await run(strip.dim(level));
          else if (sum(wanted) > 20) await assert.rejects(strip.currents.set({ [`d${named}`]: current }));
          else await run(strip.currents.set({ [`d${named}`]: current }));
          await clock.advance(20);
          assert.ok(sum(milliamps()) <= 20, `${milliamps()} mA`);
          // Less on the spare channel leaves a limited colour more room.
          if (named < 4 && sum(wanted) <= 20) assert.deepEqual(milliamps(), wanted);
        }
      });
      await fc.assert(property);
    });

    it("above 24 mA are refused, as is all else that is not a current", async () => {
      await assert.rejects(strip.currents.set([5, 24.1]), {
        code: "INVALID_INPUT",
        message: /D2 in mA must be a number from 0 to 24, not 24.1/,
      });
      for (const input of [-1, null, "2,5", [], [1, 2, 3, 4, 5], { d5: 1 }, {}, true]) {
        await assert.rejects(strip.currents.set(input), { code: "INVALID_INPUT" });
      }
      await clock.advance(100);
      assert.deepEqual(written(), []);
    });
  });

  describe("colour", () => {
    it("scales to the full-scale current, and dims", async () => {
      await setUp({ strips: [{ fullScaleMilliamps: "24, 10, 8" }] });
      await run(strip.paint([255, 128, 255]));
      assert.deepEqual(milliamps(), [24, 5, 8, 0]);
      await run(strip.dim(50));
      assert.deepEqual(milliamps(), [12, 2.5, 4, 0]);
    });

    it("follows the wiring order, and leaves the spare channel to i2c-current", async () => {
      await setUp({ strips: [{ order: "-bgr" }] });
      await run(strip.paint("red"));
      await run(strip.currents.set({ d1: 3 }));
      assert.deepEqual(milliamps(), [3, 0, 0, 10]);
      await run(strip.dim("off"));
      assert.deepEqual(milliamps(), [3, 0, 0, 0]);
    });

    it("drives several chips, with three and four channels", async () => {
      const rig = await i2cRig({
        strips: [{}, { address: "0x31", channels: 3 }],
        chips: { 0x30: 4, 0x31: 3 },
      });
      await rig.run(Promise.all([rig.strips[0].paint("blue"), rig.strips[1].currents.set(2)]));
      assert.deepEqual(
        [rig.milliamps(0x30), rig.milliamps(0x31)],
        [
          [0, 0, 10, 0],
          [2, 2, 2],
        ],
      );
      assert.ok(!rig.writes.some(([address, register]) => address === 0x31 && register === 9));
      await assert.rejects(rig.strips[1].currents.set({ d4: 1 }), { code: "UNSUPPORTED", message: /no D4/ });
    });
  });

  describe("commands", () => {
    for (const [command, value] of [
      ["resetChip", 0x07],
      ["resetRegisters", 0x05],
    ]) {
      it(`${command} ignores the reset's NACK, and the light returns`, async () => {
        await run(strip.paint([51, 0, 0]));
        written();
        await run(strip.command({ command }));
        await clock.advance(10);
        assert.deepEqual(written(), [
          [0, value],
          [0, 0x1c],
          [0, 0x1c],
          [6, 0x0f],
          [4, 0x01],
        ]);
      });
    }

    it("a reset still notices a missing chip", async () => {
      chip.connected = false;
      await assert.rejects(run(strip.command({ command: "resetChip" })), { code: "NACK" });
    });

    it("shutdown lasts until alwaysOn, or until there is light to show", async () => {
      for (const wake of [
        () => strip.command({ command: "alwaysOn" }),
        () => strip.currents.set({ d1: 20 }),
      ]) {
        await run(strip.currents.set({ d1: 20 }));
        written();
        await run(strip.command({ command: "shutdown" }));
        await clock.advance(10_000);
        assert.deepEqual(
          [written(), milliamps()],
          [
            [
              [4, 0],
              [0, 0x04],
            ],
            [0, 0, 0, 0],
          ],
        );
        await run(wake());
        await clock.advance(10);
        assert.deepEqual(milliamps(), [20, 0, 0, 0]);
      }
    });

    it("set a current and an enable apart, and they last", async () => {
      await run(strip.command({ command: "setCurrent", channel: 2, milliamps: 20 }));
      await clock.advance(5000);
      assert.deepEqual(milliamps(), [0, 0, 0, 0]);
      await run(strip.command({ command: "enableChannels", d2: true, d4: "on" }));
      assert.deepEqual(milliamps(), [0, 20, 0, 10]);
      await clock.advance(5000);
      assert.deepEqual(milliamps(), [0, 20, 0, 10]);
    });

    it("give the registers", async () => {
      void strip.currents.set({ d1: 24 });
      const { registers, mode, channels } = await run(strip.command({ command: "readRegisters" }));
      assert.deepEqual(
        [registers, mode],
        [{ 0: 0x18, 4: 0x01, 6: 0xbf, 7: 0x4f, 8: 0x4f, 9: 0x4f }, "always-on"],
      );
      assert.deepEqual(channels.slice(0, 2), [
        { enabled: true, milliamps: 24 },
        { enabled: false, milliamps: 10 },
      ]);
    });
  });

  describe("faults", () => {
    it("a power loss heals by writing again", async () => {
      await run(strip.currents.set([1, 2, 3, 24]));
      chip.reset();
      await clock.advance(1100);
      assert.deepEqual(milliamps(), [1, 2, 3, 24]);
    });

    it("a missing chip is an error, and gets the light when it returns", async () => {
      chip.connected = false;
      for (const colour of ["blue", "red"]) {
        await assert.rejects(run(strip.paint(colour)), {
          code: "NACK",
          message: /no chip answers at 0x30 \(48\)/,
        });
      }
      assert.deepEqual(
        (await run(strip.read())).faults.map(({ kind }) => kind),
        ["missing"],
      );
      chip.connected = true;
      await clock.advance(1100);
      assert.deepEqual([milliamps(), strip.faults], [[10, 0, 0, 0], []]);
    });

    it("address 30 is asked whether it meant 0x30", async () => {
      await setUp({ strips: [{ address: 30 }] });
      assert.match(strip.faults[0].text, /0x1E \(30\).*Did you mean 0x30/);
    });

    it("can be simulated", async () => {
      const clock = new VirtualClock();
      const strip = new LedInterface({ protocol: "i2c", clock }).addStrip();
      const simulate = (fault) => clock.run(strip.command({ command: "simulate", ...fault }));
      await clock.run(strip.paint("white"));
      await simulate({ fault: "open-led", color: "green" });
      assert.deepEqual([...strip.picture()], [255, 0, 255]);
      await simulate({ fault: "cut" });
      await assert.rejects(clock.run(strip.paint("lime")), { code: "NACK" });
      await simulate({ fault: "repair" });
      await simulate({ fault: "power-cycle" });
      await clock.advance(1100);
      assert.deepEqual([...strip.picture()], [0, 255, 0]);
    });
  });
});
