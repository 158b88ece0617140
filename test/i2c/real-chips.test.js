// Chips that cannot be read, lose power unnoticed, and treat shutdown in either way.
const assert = require("node:assert/strict");
const fc = require("fast-check");
const { LedbusError, LedInterface } = require("../../dist/lib");
const { i2cRig } = require("../support/rig");

const UNREADABLE = ["ones", "zeros", "nack", "echo", "junk", "jam"];
const DARK = [0, 0, 0, 0];
const sum = (values) => values.reduce((total, value) => total + value);

/** Collects the chip's currents after each transfer from now on, without repeats. */
function watch({ bus, milliamps }) {
  const seen = [milliamps()];
  const note = () => String(seen.at(-1)) === String(milliamps()) || seen.push(milliamps());
  for (const event of ["onWrite", "onRead"]) {
    const earlier = bus[event];
    bus[event] = (...args) => (earlier(...args), note());
  }
  return seen;
}

const resets = ({ writes }) => writes.filter(([, register, value]) => register === 0 && value === 7).length;

for (const reads of [...UNREADABLE, "true"]) {
  describe(`an I2C chip whose reads give "${reads}"`, () => {
    let rig, strip, run, clock, chip;
    beforeEach(async () => ({ strip, run, clock, chip } = rig = await i2cRig({ habits: { reads } })));

    it("goes from dark to the colour, and holds it through refreshes and polls without being read", async () => {
      const seen = watch(rig);
      await run(strip.paint([255, 51, 0]));
      await clock.advance(5000);
      for (const read of ["health", "ping"]) {
        const { ok, pixels } = await run(strip.read(read));
        assert.deepEqual([ok, pixels[0].source], [true, "remembered"]);
      }
      assert.deepEqual([seen, rig.reads, chip.registers[0]], [[DARK, [10, 2, 0, 0]], [], 0x18]);
    });

    it("has its light again within the refresh after a power loss", async () => {
      await run(strip.currents.set([1, 2, 0, 24]));
      await clock.advance(1010);
      chip.reset();
      const seen = watch(rig);
      await clock.advance(1000);
      assert.deepEqual(seen, [DARK, [1, 2, 0, 24]]);
    });

    it("says where its registers came from, and shows nothing of the probe", async () => {
      for (const currents of [[1, 2, 3, 4], [1, 0, 0, 0], DARK]) {
        await run(strip.currents.set(currents));
        const seen = watch(rig);
        const { pixels } = await run(strip.read("registers"));
        const { source, milliamps } = await run(strip.command({ command: "readRegisters" }));
        const expected = reads === "true" ? "read" : "remembered";
        assert.deepEqual([pixels[0].source, source], [expected, expected]);
        assert.deepEqual([Object.values(milliamps), seen, strip.faults], [currents, [currents], []]);
      }
      if (reads !== "true") assert.ok(rig.reads.length <= 2, "the probe is not repeated");
    });

    it("is missing when it does not acknowledge", async () => {
      await run(strip.paint("red"));
      await run(strip.read("registers"));
      chip.connected = false;
      for (const read of ["registers", "status", "ping"])
        await assert.rejects(run(strip.read(read)), { code: "NACK" });
      assert.equal((await run(strip.read())).faults[0].kind, "missing");
    });
  });
}

describe("an I2C chip's read-back", () => {
  it("shows what the chip really holds, once it is proved", async () => {
    const { strip, run, chip } = await i2cRig({ habits: { reads: "true" }, refresh: 0 });
    await run(strip.paint("red"));
    await run(strip.read("status"));
    chip.reset();
    const { mode, milliamps, source } = (await run(strip.read("ping"))).pixels[0];
    assert.deepEqual([mode, milliamps.d1, source], ["shutdown", 0, "read"]);
  });

  it("must be proved again by a chip that has been away", async () => {
    const { strip, run, clock, chip } = await i2cRig({ habits: { reads: "true" } });
    await run(strip.paint("red"));
    await run(strip.read("status"));
    chip.connected = false;
    await clock.advance(1100);
    chip.connected = true;
    chip.habits.reads = "ones";
    await clock.advance(1100);
    const { milliamps, source } = (await run(strip.read("status"))).pixels[0];
    assert.deepEqual([Object.values(milliamps), source], [[10, 0, 0, 0], "remembered"]);
  });

  it("is not fooled by a chip that gives only its mode", async () => {
    const { strip, run, chip } = await i2cRig();
    chip.read = () => 0x18;
    await run(strip.currents.set(25 * 0.125));
    assert.equal((await run(strip.read("registers"))).pixels[0].source, "remembered");
  });

  it("mends a register that the probe has upset", async () => {
    const { strip, run, chip, bus, milliamps } = await i2cRig({ refresh: 0 });
    await run(strip.paint("red"));
    bus.onRead = () => (chip.registers[6] = 0xff);
    await run(strip.read("registers"));
    assert.deepEqual(milliamps(), [10, 0, 0, 0]);
  });

  it("calls the values assumed while no channel has been written", async () => {
    const { strip, run, reads } = await i2cRig();
    const { pixels } = await run(strip.read("registers"));
    assert.deepEqual([pixels[0].source, pixels[0].registers[4], reads], ["assumed", 0, []]);
  });
});

describe("an I2C chip that is lit", () => {
  const LIT = [10, 2, 0, 0];
  let rig, strip, run, clock, chip, seen;
  beforeEach(async () => {
    ({ strip, run, clock, chip } = rig = await i2cRig());
    await run(strip.paint([255, 51, 0]));
    seen = watch(rig);
  });

  it("does not blink for a new interface, before or after it is given the same colour", async () => {
    await run(rig.link.close());
    const again = new LedInterface({ protocol: "i2c", clock, connector: rig.bus.connector }).addStrip();
    await clock.advance(5000);
    await run(again.paint([255, 51, 0]));
    await clock.advance(5000);
    assert.deepEqual(seen, [LIT]);
  });

  it("does not blink when its data wire or its bus returns", async () => {
    chip.connected = false;
    await clock.advance(3000);
    chip.connected = true;
    await clock.advance(3000);
    rig.bus.reach = () => Promise.reject(new LedbusError("OFFLINE", "the bus is gone"));
    await clock.advance(3000);
    assert.equal(rig.link.status.state, "offline");
    delete rig.bus.reach;
    await clock.advance(3000);
    assert.deepEqual([seen, strip.faults, rig.link.status.state], [[LIT], [], "online"]);
  });

  it("is reset once darkness is asked for, and again after it has been away", async () => {
    const offAndOn = async () => {
      for (const level of ["off", "on", "off", "on"]) await run(strip.dim(level));
    };
    assert.equal(resets(rig), 0);
    await offAndOn();
    assert.deepEqual([resets(rig), seen], [1, [LIT, DARK, LIT, DARK, LIT]]);
    chip.connected = false;
    await clock.advance(1100);
    chip.connected = true;
    await clock.advance(1100);
    await offAndOn();
    assert.equal(resets(rig), 2);
  });

  it("shows no reset current when a channel is switched after an unnoticed power loss", async () => {
    chip.reset();
    await run(strip.paint([0, 51, 0]));
    assert.deepEqual(seen.slice(1), [DARK, [0, 2, 0, 0]]);
  });

  for (const first of ["the refresh", "a command"]) {
    it(`does not get its old colour back from ${first}, when it returns without power`, async () => {
      chip.connected = false;
      await assert.rejects(run(strip.paint("blue")), { code: "NACK" });
      chip.reset();
      chip.connected = true;
      if (first === "a command") await run(strip.command({ command: "enableChannels", d4: false }));
      await clock.advance(1100);
      assert.deepEqual(seen.slice(1), [DARK, [0, 0, 10, 0]]);
    });
  }

  it("heals from any values that a brown-out leaves, also while the light moves", async () => {
    await run(strip.effects.start("breathe", { colors: ["red"], background: "#400000" }));
    await clock.advance(100);
    chip.registers.fill(0xff);
    await clock.advance(1010);
    assert.deepEqual([chip.registers[0], chip.registers[4]], [0x18, 0x01]);
  });
});

describe("an I2C chip that was missing", () => {
  it("is tried as often as a short refresh says", async () => {
    const { strip, run, clock, chip, milliamps } = await i2cRig({ refresh: 100 });
    chip.connected = false;
    await assert.rejects(run(strip.paint("red")), { code: "NACK" });
    chip.connected = true;
    await clock.advance(110);
    assert.deepEqual(milliamps(), [10, 0, 0, 0]);
  });
});

describe("an I2C chip's spare channel", () => {
  for (const [why, before, after, expected] of [
    ["showed a colour under the old order", { order: "-bgr" }, {}, [0, 5, 0, 0]],
    ["is above the new limit", {}, { limitMilliamps: 8 }, [0, 5, 0, 0]],
    ["was spare before", {}, { limitMilliamps: 13 }, [0, 3, 0, 10]],
  ]) {
    it(`is at ${expected[3]} mA under a new strip if it ${why}`, async () => {
      const { strip, run, link, milliamps } = await i2cRig({ strips: [before] });
      await run(strip.currents.set({ d4: 10 }));
      await run(strip.close());
      await run(link.addStrip(after).paint([0, 128, 0]));
      assert.deepEqual(milliamps(), expected);
    });
  }
});

describe("an I2C strip's limit", () => {
  it("is not passed by rounding to the chip's steps", async () => {
    const { strip, run, milliamps } = await i2cRig({
      strips: [{ fullScaleMilliamps: 6.6, limitMilliamps: 19.81 }],
    });
    await run(strip.paint("white"));
    assert.deepEqual([sum(milliamps()), strip.milliamps], [19.75, 19.75]);
  });

  it("holds at every single write, and no channel shows a current but its old or its new one", async () => {
    const level = fc.oneof(fc.constant(0), fc.nat(255));
    const colours = fc.array(fc.tuple(level, level, level), { minLength: 2, maxLength: 8 });
    const property = fc.asyncProperty(colours, fc.nat(8), async (frames, d4) => {
      const rig = await i2cRig({ strips: [{ fullScaleMilliamps: 24, limitMilliamps: 30 }] });
      await rig.run(rig.strip.currents.set({ d4 }));
      for (const colour of frames) {
        const seen = watch(rig);
        await rig.run(rig.strip.paint(colour));
        for (const state of seen) {
          assert.ok(sum(state) <= 30, `${state} mA`);
          state.forEach((each, channel) =>
            assert.ok([seen[0][channel], seen.at(-1)[channel]].includes(each)),
          );
        }
        assert.equal(rig.strip.milliamps, sum(rig.milliamps()));
      }
    });
    await fc.assert(property);
  });
});

for (const shutdown of ["lit", "dark"]) {
  describe(`an I2C chip that is ${shutdown} outside always-on mode`, () => {
    let rig, strip, run, seen;
    beforeEach(async () => {
      ({ strip, run } = rig = await i2cRig({ habits: { shutdown } }));
      await run(strip.currents.set([1, 2, 0, 4]));
      await run(strip.command({ command: "shutdown" }));
      seen = watch(rig);
    });

    it("stays dark in shutdown, and wakes to what commands have set meanwhile", async () => {
      await run(strip.command({ command: "setCurrent", channel: 1, milliamps: 7 }));
      await run(strip.command({ command: "enableChannels", d2: false }));
      const { mode, milliamps } = (await run(strip.read())).pixels[0];
      assert.deepEqual([mode, Object.values(milliamps), seen], ["shutdown", DARK, [DARK]]);
      await run(strip.command({ command: "alwaysOn" }));
      await rig.clock.advance(2000);
      assert.deepEqual(seen, [DARK, [7, 0, 0, 4]]);
    });

    it("wakes to a new colour without showing the old one", async () => {
      await run(strip.paint([0, 0, 51]));
      assert.deepEqual(seen, [DARK, [0, 0, 2, 4]]);
    });

    it("stays dark when it answers again after a missed poll, and wakes to its light", async () => {
      rig.chip.connected = false;
      await run(strip.read());
      rig.chip.connected = true;
      await rig.clock.advance(3000);
      assert.deepEqual([seen, strip.faults], [[DARK], []]);
      await run(strip.command({ command: "alwaysOn" }));
      await rig.clock.advance(10);
      assert.deepEqual(seen, [DARK, [1, 2, 0, 4]]);
    });

    it("shows a colour that came while it was missing in shutdown", async () => {
      rig.chip.connected = false;
      await assert.rejects(run(strip.paint([0, 0, 51])), { code: "NACK" });
      rig.chip.connected = true;
      await rig.clock.advance(1100);
      assert.deepEqual(seen, [DARK, [0, 0, 2, 4]]);
    });

    it("is found missing in shutdown", async () => {
      rig.chip.connected = false;
      assert.equal((await run(strip.read())).faults[0].kind, "missing");
    });
  });
}
