// The constant-light control on simulated strips, whose outputs light a modelled room.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { openFloor } = require("../areas/floor");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { iseledRig, pwmRig } = require("../support/rig");
const { SENSORS, Sensor, rooms } = require("./modelled-room");

const MINUTE = 60_000;

/** Two lamps that give 1000 lx at full, 100 lx of daylight, and a sensor that `pass` reads every 5 s. */
async function office({ directory, clock, options, isOn = true } = {}) {
  const strips = [{ id: "office", count: 2, onColor: "white" }];
  const rig = await pwmRig({ strips, directory, clock });
  const { strip } = rig;
  if (isOn) await rig.run(strip.dim("on"));
  const control = strip.addControl("constant-light", { id: "lux", ...options });
  const room = {
    ...rig,
    control,
    daylight: 100,
    changes: [],
    lux: () => room.daylight + (1000 * strip.picture()[0]) / 255,
    level: () => strip.state().brightness,
    state: () => control.state.state,
    async pass(ms) {
      for (let passed = 0; passed < ms; passed += 5000) {
        await rig.clock.advance(5000);
        control.input(room.lux());
      }
    },
    assertHeld: () => assert.ok(Math.abs(room.lux() - 500) <= 25, `${room.lux()} lx`),
  };
  control.on("change", ({ state }) => room.changes.push(state));
  return room;
}

async function heldOffice(options) {
  const room = await office(options);
  await room.pass(MINUTE);
  room.assertHeld();
  return room;
}

describe("constant light", () => {
  const scratch = scratchDirectories();

  it("finds the setpoint, follows the sun to its limits, and says what it does", async () => {
    const room = await heldOffice({ options: { min: 10, max: "45%" } });
    assert.match(room.control.state.text, /^steady, \d+ lx at 4\d%$/);
    for (const [daylight, level] of [
      [900, 10],
      [0, 45],
    ]) {
      room.daylight = daylight;
      await room.pass(4 * MINUTE);
      assert.equal(room.level(), level);
    }
    assert.deepEqual(room.changes, ["adjusting", "steady", "adjusting", "minimum", "adjusting", "maximum"]);
    assert.equal(room.control.state.text, "at maximum, 451 lx");
  });

  it("never switches on, and leaves pixels off that are off", async () => {
    const room = await office({ isOn: false });
    await room.pass(MINUTE);
    assert.deepEqual([room.state(), room.cable.take()], ["off", []]);
    await room.run(room.strip.dim("on", { target: 0 }));
    await room.pass(MINUTE);
    room.assertHeld();
    assert.deepEqual(room.shown(1, 1), [[0, 0, 0]]);
  });

  it("rests at a person's level until the light has been off, but not for a colour or an 'on'", async () => {
    const room = await heldOffice();
    await room.run(Promise.all([room.strip.paint("red"), room.strip.dim("on")]));
    assert.equal(room.state(), "steady");
    await room.run(room.strip.dim(80));
    await room.pass(5 * MINUTE);
    assert.deepEqual([room.state(), room.level()], ["overridden", 80]);
    await room.run(room.strip.dim("off"));
    await room.run(room.strip.dim("on"));
    await room.pass(MINUTE);
    room.assertHeld();
  });

  it("keeps the proportions of a scene", async () => {
    const room = await office();
    await room.run(Promise.all([room.strip.dim(100), room.strip.dim(50, { target: 1 })]));
    await room.run(room.strip.dim("off"));
    await room.run(room.strip.dim("on"));
    await room.pass(MINUTE);
    assert.deepEqual([room.level(), room.strip.state(1).brightness].map(Math.round), [40, 20]);
  });

  it("comes back on at the person's level, not at noon's, and lets a fade to off finish", async () => {
    const room = await heldOffice();
    void room.strip.dim("off", { fade: "10s" });
    await room.clock.advance(5000);
    assert.ok(Math.abs(room.lux() - 300) < 20, `${room.lux()} lx half way`);
    await room.clock.advance(6000);
    await room.run(room.strip.dim("on"));
    assert.equal(room.level(), 100);
  });

  it("ignores readings while an effect covers any pixel, or the link is down", async () => {
    for (const [text, begin, end] of [
      [
        "paused for an effect",
        ({ strip }) => void strip.effects.start("solid", { color: "black", target: 0 }),
        ({ strip }) => void strip.effects.stop(),
      ],
      ["paused, offline", ({ cable }) => cable.unplug(), ({ cable }) => cable.replug()],
    ]) {
      const room = await heldOffice();
      const level = room.level();
      begin(room);
      room.daylight = 0;
      await room.pass(2 * MINUTE);
      assert.deepEqual([room.control.state.text, room.level()], [text, level]);
      end(room);
      await room.pass(3 * MINUTE);
      room.assertHeld();
    }
  });

  it("stays where it is when the sensor stops, and goes on when it returns", async () => {
    const room = await heldOffice({ options: { staleAfter: "10min" } });
    room.cable.take();
    await room.clock.advance(60 * MINUTE);
    assert.deepEqual([room.state(), room.cable.take(), room.clock.pendingTimers], ["stale", [], 0]);
    room.daylight = 300;
    await room.pass(2 * MINUTE);
    room.assertHeld();
  });

  it("takes no retained, bad or second sensor's reading", async () => {
    const room = await office();
    room.control.input(5000, { retain: true });
    for (const bad of ["unavailable", NaN, -1, null, true, { illuminance: "unknown" }])
      assert.throws(() => room.control.input(bad), { code: "INVALID_INPUT" });
    await room.clock.advance(10 * MINUTE);
    assert.deepEqual([room.state(), room.level()], ["waiting", 100]);

    room.control.input({ illuminance: 500, battery: 90 }, { topic: "desk" });
    assert.throws(() => room.control.input(2000, { topic: "window" }), /one sensor.*"desk", not "window"/);
    await room.clock.advance(5 * MINUTE);
    assert.equal(room.level(), 100);
    room.control.input(2000, { topic: "window" });
    assert.ok(room.level() < 100);
  });

  it("dims an area across three families alike, and yields to a level on any one strip", async () => {
    const { meeting, lamps, run, clock, outputs } = await openFloor();
    await run(meeting.paint("white"));
    const control = meeting.addControl("constant-light");
    await clock.advance(15_000);
    control.input(1000);
    await clock.advance(2000);
    // The rest of the chain is not in the area.
    const [chain, bus, sign] = outputs();
    for (const [red] of [chain[0], bus[0], sign[0]]) assert.ok(Math.abs(red - 128) <= 2, `${red}`);
    assert.deepEqual(chain[7], [0, 0, 0]);
    await run(lamps.dim(70, { target: 0 }));
    assert.equal(control.state.state, "overridden");
  });

  it("refuses settings that cannot work", async () => {
    const { strip } = await office();
    for (const bad of [
      { setpoint: 0 },
      { deadband: 0 },
      { min: 0 },
      { min: 50, max: 40 },
      { staleAfter: "x" },
    ]) {
      const message = new RegExp(Object.keys(bad)[0]);
      assert.throws(() => strip.addControl("constant-light", bad), { code: "INVALID_CONFIG", message });
    }
  });

  describe("beside occupancy", () => {
    async function occupied(options) {
      const room = await office({ isOn: false });
      const motion = room.strip.addControl("occupancy", { hold: "2min", ...options });
      motion.input(true);
      await room.pass(MINUTE);
      room.assertHeld();
      assert.equal(motion.state.state, "occupied");
      return { room, motion };
    }

    it("does not fight the warning, and motion brings its level back", async () => {
      const { room, motion } = await occupied();
      const level = room.level();
      await room.pass(MINUTE + 20_000);
      assert.deepEqual([room.control.state.text, room.level()], ["paused for a warning", 20]);
      motion.input(true);
      await room.pass(MINUTE);
      assert.deepEqual([room.state(), room.level()], ["steady", level]);
    });

    it("keeps a person's level through a warning, and takes over again after standby", async () => {
      const { room, motion } = await occupied({ standbyLevel: 10 });
      await room.run(room.strip.dim(80));
      await room.pass(2 * MINUTE + 10_000);
      motion.input(true);
      await room.pass(MINUTE);
      assert.deepEqual([room.state(), room.level()], ["overridden", 80]);
      for (let visit = 0; visit < 2; visit++) {
        await room.pass(5 * MINUTE);
        assert.deepEqual([room.state(), room.level()], ["off", 10]);
        motion.input(true);
        assert.equal(room.level(), 80);
        await room.pass(MINUTE);
        room.assertHeld();
      }
    });
  });

  describe("after a restart", () => {
    async function restarted(prepare, options) {
      const [directory, clock] = [scratch(), new VirtualClock()];
      const before = await heldOffice({ directory, clock });
      await prepare?.(before);
      await before.run(before.link.close({ keep: true }));
      return office({ directory, clock, options, isOn: false });
    }

    it("still rests at a person's level", async () => {
      const room = await restarted(({ run, strip }) => run(strip.dim(80)));
      await room.pass(MINUTE);
      assert.deepEqual([room.state(), room.level()], ["overridden", 80]);
    });

    it("still moves slowly, unless the setpoint is new", async () => {
      for (const [options, isQuick] of [
        [{}, false],
        [{ setpoint: 450 }, true],
      ]) {
        const room = await restarted(undefined, options);
        room.daylight = 400;
        await room.pass(20_000);
        assert.equal(room.lux() < 650, isQuick, `${room.lux()} lx`);
      }
    });

    it("reads its stored file", async () => {
      const directory = scratch();
      fs.cpSync(path.join(__dirname, "../fixtures/stored/format-1-constant-light"), directory, {
        recursive: true,
      });
      const room = await office({ directory, isOn: false });
      assert.equal(Math.round(room.level()), 40);
      await room.run(room.strip.dim("off"));
      await room.run(room.strip.dim("on"));
      assert.deepEqual([room.level(), room.strip.faults], [100, []]);
    });
  });
});

describe("constant light in modelled rooms", function () {
  this.timeout(600_000);
  const strips = fc.record({ gamma: fc.constantFrom(1, 2.2), onColor: fc.constantFrom("white", "3000K") });

  for (const [family, build] of Object.entries({ pwm: pwmRig, iseled: iseledRig })) {
    it(`settles in 15 readings and stays, on what ${family} devices really show`, async () => {
      const sensors = Object.values(SENSORS).filter(({ lagMs }) => !lagMs);
      const quick = (sensor) => rooms({ ...sensor, periodMs: fc.constantFrom(1000, 2000, 12_000) });
      const property = fc.asyncProperty(fc.oneof(...sensors.map(quick)), strips, async (model, settings) => {
        const { strip, run, clock } = await build({
          strips: [{ count: 1, ...settings }],
          connection: "simulator",
          connector: undefined,
        });
        const luminance = () =>
          [0.21, 0.72, 0.07].reduce((sum, share, c) => sum + share * strip.picture()[c], 0);
        await run(strip.dim(100));
        const full = luminance();
        await run(strip.dim(100 * model.start));
        const control = strip.addControl("constant-light", { min: 0.2 });
        const sensor = new Sensor(model);

        const errors = [];
        let readings = 0;
        let readingsToBand = Infinity;
        for (let ms = 0; ms < 40 * model.periodMs + 4 * MINUTE; ms += sensor.tickMs) {
          await clock.advance(sensor.tickMs);
          const light = model.daylight + (model.gain * luminance()) / full;
          errors.push(Math.abs(light - 1) - (model.threshold ?? 0));
          if (errors.at(-1) <= 0.05) readingsToBand = Math.min(readingsToBand, readings);
          const lux = sensor.sense(light);
          if (lux !== undefined) control.input(lux);
          if (lux !== undefined) readings++;
        }
        assert.ok(readingsToBand <= 15, `${readingsToBand} readings`);
        assert.ok(Math.max(...errors.slice(-100)) <= 0.09, `ended ${errors.at(-1)} off`);
      });
      await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 5) });
    });
  }
});
