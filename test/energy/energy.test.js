const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { Area, Folder } = require("../../dist/lib");
const { block, scratchDirectories, stop } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");

const [MINUTE, HOUR] = [60_000, 3_600_000];
/** Each colour of each lamp takes 1 W: 12 W in all. */
const LAMPS = { id: "lamps", name: "Lamps", count: 4, fullScaleMilliamps: 100, volts: 10 };

function assertNear(actual, expected, slack = 0.005) {
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);
}

describe("energy", () => {
  const scratch = scratchDirectories();
  const open = (directory, strip) => pwmRig({ directory, strips: [{ ...LAMPS, ...strip }] });

  /** The files as a power cut would leave them now. */
  function cutPower(directory) {
    const copy = scratch();
    fs.cpSync(directory, copy, { recursive: true });
    return copy;
  }

  it("is undefined without a voltage, and then runs no timer and stores nothing", async () => {
    const directory = scratch();
    const rig = await open(directory, { volts: "" });
    await rig.run(rig.strip.paint("white"));
    await rig.clock.advance(HOUR);
    assert.deepEqual([rig.strip.energy(), rig.clock.pendingTimers], [undefined, 0]);
    await stop(rig);
    assert.doesNotMatch(fs.readFileSync(path.join(directory, "lamps.json"), "utf8"), /energy/);
  });

  it("takes volts as people type them, and refuses the rest", async () => {
    for (const volts of ["24", "24V", "24 v", 24]) {
      const { strip, run } = await open(undefined, { volts });
      await run(strip.paint("red"));
      assert.equal(strip.energy().watts, 9.6);
    }
    for (const volts of [0, -5, "lots", 5000, NaN])
      await assert.rejects(open(undefined, { volts }), { code: "INVALID_CONFIG", message: /volts/ });
  });

  it("counts the light that was sent, after the dimmer and the power limit", async () => {
    const { strip, clock, run } = await open(undefined, { limitMilliamps: 800 });
    assert.deepEqual(strip.energy(), { watts: 0, wattHours: 0, estimated: true });
    await run(strip.paint("white"));
    await clock.advance(HOUR);
    assert.equal(strip.energy().watts, 8);
    await run(Promise.all([strip.paint("red"), strip.dim(20)]));
    await clock.advance(2 * HOUR);
    assert.equal(strip.energy().watts, 0.8);
    assertNear(strip.energy().wattHours, 8 + 1.6);
  });

  it("follows an effect and a fade, however seldom it is asked", async () => {
    const { strip, clock, run } = await open(undefined, { fullScaleMilliamps: 10_000 });
    await run(strip.effects.start("blink", { color: "white" }));
    await clock.advance(MINUTE);
    await run(strip.effects.stop());
    assertNear(strip.energy().wattHours, 1200 / 2 / 60, 0.1);
    await run(strip.paint("white", { fade: "1min" }));
    assertNear(strip.energy().wattHours, 2 * (1200 / 2 / 60), 0.2);
  });

  it("counts the light that the lamps hold while the link is down, and not what waits", async () => {
    const { strip, clock, run, cable } = await open();
    await run(strip.paint("red"));
    cable.unplug();
    assert.equal(await run(strip.paint("white")), "deferred");
    await clock.advance(15 * MINUTE);
    assert.equal(strip.energy().watts, 4);
    assertNear(strip.energy().wattHours, 1);
  });

  it("counts a chain's standby current, and a chip's raw currents", async () => {
    const chain = await iseledRig({ connector: undefined, strips: [{ count: 10, volts: 5 }] });
    assert.equal(chain.strip.energy().watts, 0.06);
    await chain.run(chain.strip.paint("red"));
    assert.equal(chain.strip.energy().watts, 1.305);
    await chain.run(chain.strip.command({ command: "simulate", fault: "cut", after: 4 }));
    await chain.clock.advance(MINUTE);
    assertNear(chain.strip.energy().watts, 0.4 * 1.305, 0.02);

    const chip = await i2cRig({ strips: [{ volts: 5 }] });
    await chip.run(chip.strip.currents.set([10, 10, 0, 20]));
    assert.equal(chip.strip.energy().watts, 0.2);
  });

  it("takes no notice of the date", async () => {
    const { strip, clock, run } = await open();
    await run(strip.paint("white"));
    for (const days of [400, -800]) {
      await clock.advance(HOUR / 2);
      clock.epochMs += days * 24 * HOUR;
    }
    assertNear(strip.energy().wattHours, 12);
  });

  describe("of an area", () => {
    async function floor(directory) {
      const strips = [LAMPS, { id: "sign", name: "Sign", address: 8, count: 1 }];
      const rig = await pwmRig({ directory, strips });
      const area = (id, ...members) => new Area({ id, members, directory });
      await rig.run(Promise.all(rig.strips.map((strip) => strip.paint("white"))));
      return { ...rig, lamps: rig.strips[0], sign: rig.strips[1], area };
    }

    it("is that of its own pixels, each counted once", async () => {
      const { lamps, area, clock, run } = await floor();
      const left = area("left", { strip: lamps, target: "0-1" });
      const right = area("right", { strip: lamps, target: "1-3" });
      const both = area("both", { area: left }, { area: right });
      await run(lamps.paint("black", { target: 0 }));
      await clock.advance(HOUR);
      for (const [lighting, expected] of new Map([
        [left, 3],
        [right, 9],
        [both, 9],
        [lamps, 9],
      ])) {
        assert.equal(lighting.energy().watts, expected);
        assertNear(lighting.energy().wattHours, expected);
      }
    });

    it("names the members that it leaves out", async () => {
      const { lamps, sign, area } = await floor();
      const { watts, without } = area("room", { strip: lamps }, { strip: sign }).energy();
      assert.deepEqual([watts, without], [12, ['strip "Sign"']]);
      assert.equal(area("door", { strip: sign }).energy(), undefined);
    });

    it("neither jumps nor falls when members come, go or reopen", async () => {
      const { lamps, link, area, clock, run } = await floor(scratch());
      const room = area("room", { strip: lamps, target: 0 });
      const after = async (members, expected) => {
        room.update({ members });
        await clock.advance(HOUR);
        assertNear(room.energy().wattHours, expected);
      };
      await after([{ strip: lamps, target: 0 }], 3);
      await after([{ strip: lamps }], 15);
      await after([{ strip: lamps, target: 3 }], 18);
      await run(lamps.close({ keep: true }));
      await clock.advance(HOUR);
      await after([{ strip: link.addStrip({ ...LAMPS, volts: 20 }), target: 3 }], 24);
    });

    it("outlasts a restart", async () => {
      const directory = scratch();
      for (const expected of [6, 12]) {
        const rig = await floor(directory);
        const room = rig.area("room", { strip: rig.lamps, target: "0-1" });
        await rig.clock.advance(HOUR);
        assertNear(room.energy().wattHours, expected);
        await Promise.all([stop(rig), room.close({ keep: true })]);
        assert.equal(rig.clock.pendingTimers, 0);
      }
    });
  });

  describe("in the strip's file", () => {
    it("goes on without a step after a restart, and after a time without a voltage", async () => {
      const directory = scratch();
      const first = await open(directory);
      await first.run(first.strip.paint("white"));
      await first.clock.advance(HOUR);
      const { wattHours } = first.strip.energy();
      await stop(first);
      await stop(await open(directory, { volts: undefined }));
      assertNear((await open(directory)).strip.energy().wattHours, wattHours, 0.001);
    });

    it("never runs backwards, whenever the power is cut", async () => {
      const directory = scratch();
      const { strip, clock, run } = await open(directory);
      for (const [colour, minutes] of [
        ["#010000", 0.1],
        ["white", 0.01],
        ["white", 14],
        ["white", 2],
        ["black", 40],
        ["red", 55],
      ]) {
        await run(strip.paint(colour));
        await clock.advance(minutes * MINUTE);
        const reported = strip.energy().wattHours;
        const resumed = (await open(cutPower(directory))).strip.energy().wattHours;
        // 17 minutes of 12 W.
        assert.ok(resumed >= reported && resumed <= reported + 3.41, `${resumed} after ${reported}`);
      }
    });

    it("does not grow with each start of a computer that keeps crashing", async () => {
      let directory = scratch();
      for (let start = 0; start < 5; start++) {
        const { strip, clock, run } = await open(directory);
        await run(strip.paint("white"));
        await clock.advance(10_000);
        assert.ok(strip.energy().wattHours < 3.6);
        await clock.advance(0);
        directory = cutPower(directory);
      }
    });

    it("is written four times an hour at full white, less when dim, and never in the dark", async () => {
      const folder = new Folder();
      const take = folder.take.bind(folder);
      let writes = 0;
      folder.take = (...args) => Object.assign(take(...args), { write: async () => void writes++ });
      const { strip, clock, run } = await pwmRig({
        directory: folder,
        clock: new VirtualClock(),
        strips: [LAMPS],
      });
      for (const [colour, least, most] of [
        ["white", 38, 41],
        ["#190000", 1, 2],
        ["black", 0, 0],
      ]) {
        await run(strip.paint(colour));
        await clock.advance(MINUTE);
        writes = 0;
        for (let i = 0; i < 1200; i++) await clock.advance(30_000).then(() => strip.energy());
        assert.ok(writes >= least && writes <= most, `${writes} writes in ten hours of ${colour}`);
      }
    });

    it("stands still while it cannot be written, and then catches up", async () => {
      const directory = scratch();
      const { strip, clock, run } = await open(directory);
      await run(strip.paint("white"));
      await clock.advance(2 * MINUTE);
      const unblock = block(directory);
      await clock.advance(55 * MINUTE);
      assert.deepEqual([strip.energy().wattHours < 4, strip.faults[0].kind], [true, "storage"]);
      unblock();
      await clock.advance(3 * MINUTE);
      assertNear(strip.energy().wattHours, 12);
    });

    it("is read from stored format 1, as a power cut left it", async () => {
      const { strip, clock, run } = await open(
        cutPower(path.join(__dirname, "../fixtures/stored/format-1-energy")),
      );
      await run(strip.paint("white"));
      await clock.advance(10 * MINUTE);
      assert.equal(strip.energy().wattHours, 1203);
      await clock.advance(50 * MINUTE);
      assertNear(strip.energy().wattHours, 1212.5);
    });

    it("is a fault if it is damaged, and the file is left alone", async () => {
      const file = path.join(scratch(), "lamps.json");
      const text = '{"version":1,"energy":{"wattHours":-1,"ceiling":3}}';
      fs.writeFileSync(file, text);
      const rig = await open(path.dirname(file));
      assert.match(rig.strip.faults[0].text, /energy: wattHours/);
      await stop(rig);
      assert.equal(fs.readFileSync(file, "utf8"), text);
    });
  });
});
