// What outlasts a deploy, a restart and a power cut.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { Area, LedInterface } = require("../../dist/lib");
const { EFFECTS } = require("../../dist/lib/light/effects/table");
const { SimulatedPwmBus } = require("../../dist/lib/families/pwm/simulator");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { Cable } = require("../support/rig");

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const [RED, BLUE, BLACK] = [
  [255, 0, 0],
  [0, 0, 255],
  [0, 0, 0],
];
const ALARM = { color: "red", priority: 10, keep: "alarm" };

/** Two strips of PWM lamps and an area of both, which can be stopped and started on the same lamps. */
class Hall {
  clock = new VirtualClock();
  bus = new SimulatedPwmBus(this.clock);
  /** Every colour that any lamp has changed to. */
  seen = new Set();

  constructor(scratch, options) {
    Object.assign(this, { scratch, options, directory: scratch() });
    for (let address = 0; address < 4; address++) this.bus.addLamp(address);
    let last = this.shown.map(String);
    this.bus.onPacket = (_, lamps) => {
      lamps.forEach(({ outputs }, i) => String(outputs) !== last[i] && this.seen.add(String(outputs)));
      last = lamps.map(({ outputs }) => String(outputs));
    };
    this.open();
  }

  get shown() {
    return this.bus.lamps.map(({ outputs }) => [...outputs]);
  }

  run = (promise) => this.clock.run(promise);

  open(choose = (strips) => strips) {
    const { clock, directory } = this;
    this.cable = new Cable(clock, this.bus);
    this.link = new LedInterface({
      protocol: "pwm",
      refresh: 0,
      connector: this.cable.connector,
      clock,
      directory,
    });
    this.strips = [0, 2].map((address) =>
      this.link.addStrip({ id: `s${address}`, address, count: 2, ...this.options }),
    );
    this.area = new Area({ id: "hall", directory, members: choose(this.strips).map((strip) => ({ strip })) });
  }

  async restart(downMs = 0, dateErrorMs = 0) {
    await this.run(Promise.all([this.area, this.link].map((each) => each.close({ keep: true }))));
    await this.#reopen(downMs, dateErrorMs);
  }

  /** Nothing is closed: the next start finds only what is on the disk. */
  async cutPower(downMs = 0, dateErrorMs = 0) {
    const disk = this.scratch();
    fs.cpSync(this.directory, disk, { recursive: true });
    this.directory = disk;
    this.cable.unplug();
    await this.run(Promise.all([this.area, this.link].map((each) => each.close())));
    for (const lamp of this.bus.lamps) lamp.powerUp(-Infinity);
    await this.#reopen(downMs, dateErrorMs);
  }

  async #reopen(downMs, dateErrorMs) {
    await this.clock.advance(downMs);
    this.clock.epochMs += dateErrorMs;
    this.open();
    await this.clock.advance(1000);
  }
}

describe("what outlasts a deploy", () => {
  const scratch = scratchDirectories();
  const all = (colour) => Array(4).fill(colour);
  async function lit(colour, options) {
    const hall = new Hall(scratch, options);
    await hall.run(hall.area.paint(colour));
    await hall.clock.advance(3000);
    return hall;
  }

  for (const [where, on] of [
    ["an area", (hall) => [hall.area]],
    ["strips", (hall) => hall.strips],
  ]) {
    describe(`a kept layer on ${where}`, () => {
      const start = (hall, options) =>
        hall.run(
          Promise.all(on(hall).map(({ effects }) => effects.start("solid", { ...ALARM, ...options }))),
        );
      const stop = (hall) =>
        hall.run(Promise.all(on(hall).map(({ effects }) => effects.stop({ keep: "alarm" }))));

      it("lets no packet show the light beneath, until it is stopped", async () => {
        const hall = await lit("blue");
        await start(hall);
        await hall.run(hall.area.effects.start("solid", { color: "lime", priority: 5 }));
        await hall.restart(5000);
        assert.deepEqual([[...hall.seen], hall.shown], [[BLUE, RED].map(String), all(RED)]);
        hall.seen.clear();
        await hall.restart();
        assert.deepEqual([...hall.seen], []);
        await stop(hall);
        await hall.restart();
        assert.deepEqual(hall.shown, all(BLUE));
      });

      it("is the first light after a power cut at once, and stays stopped after one", async () => {
        const hall = await lit("blue");
        await start(hall);
        hall.seen.clear();
        await hall.cutPower(MINUTE);
        assert.deepEqual([hall.seen.has(String(BLUE)), hall.shown], [false, all(RED)]);
        await stop(hall);
        await hall.cutPower();
        assert.deepEqual(hall.shown, all(BLUE));
      });

      it("is painted over if its time ran out meanwhile, even with no light beneath and restore off", async () => {
        const hall = new Hall(scratch, { restore: false });
        await start(hall, { duration: "1min" });
        await hall.restart(2 * MINUTE);
        assert.deepEqual(hall.shown, all(BLACK));
      });

      it("ends for good with a plain close, or when its owner is gone", async () => {
        const hall = await lit("blue");
        await start(hall);
        await hall.run(Promise.all([hall.area.close(), hall.link.close()]));
        assert.deepEqual(hall.shown, all(BLUE));
        hall.open();
        assert.deepEqual(hall.area.effects.running, []);
        await start(hall);
        for (const lighting of on(hall)) lighting.endKeptLayers(new Set(["another"]));
        await hall.clock.advance(100);
        assert.deepEqual(hall.shown, all(BLUE));
      });
    });
  }

  it("a strip with restore off that leaves an area in a deploy does not keep its alarm, or go dark again later", async () => {
    const hall = new Hall(scratch, { restore: false });
    await hall.run(hall.area.effects.start("solid", ALARM));
    await hall.run(Promise.all([hall.area, hall.link].map((each) => each.close({ keep: true }))));
    hall.open((strips) => strips.slice(1));
    await hall.clock.advance(1000);
    assert.deepEqual(hall.shown, [BLACK, BLACK, RED, RED]);
    await hall.run(Promise.all([hall.area.effects.stop({ keep: "alarm" }), hall.strips[0].paint("blue")]));
    await hall.restart();
    assert.deepEqual(hall.shown, [BLUE, BLUE, BLACK, BLACK]);
  });

  it("a kept layer that turns from all clear to alarm is saved at once", async () => {
    const hall = await lit("blue");
    for (const color of ["lime", "red"])
      await hall.run(hall.area.effects.start("solid", { ...ALARM, color }));
    await hall.cutPower();
    assert.deepEqual(hall.shown, all(RED));
  });

  it("equal layers of an area and a strip keep their order", async () => {
    const hall = await lit("black");
    await hall.run(hall.area.effects.start("solid", ALARM));
    await hall.run(hall.strips[0].effects.start("solid", { ...ALARM, color: "blue" }));
    await hall.restart(0, -DAY);
    assert.deepEqual(hall.shown, [BLUE, BLUE, RED, RED]);
    await hall.run(hall.area.effects.start("solid", { ...ALARM, color: "black", target: 0 }));
    assert.deepEqual(hall.shown, [BLACK, BLUE, RED, RED]);
  });

  for (const name of Object.keys(EFFECTS)) {
    it(`${name} goes on as if nothing had happened`, async () => {
      const options = {
        ...{
          keep: "k",
          colors: ["red", "#123456", "gold"],
          background: "navy",
          direction: "reverse",
          size: 2,
        },
        ...{
          speed: 0.7,
          sunrise: "05:10",
          sunset: "21:55",
          min: -5,
          max: 50,
          smoothing: "9s",
          hysteresis: 2,
        },
        ...{
          bands: "green, 10: orange, 30: red",
          interval: "3s",
          staleAfter: "1h",
          duration: "2h",
          target: "3-0",
        },
      };
      const [steady, restarted] = [await lit("black"), await lit("black")];
      for (const { area, run, clock } of [steady, restarted]) {
        for (const value of [5, 45, 20]) {
          await run(area.effects.start(name, { ...options, value }));
          await clock.advance(3000);
        }
      }
      await restarted.restart(1234);
      await steady.clock.advance(restarted.clock.now() - steady.clock.now());
      const [expected, actual] = [steady, restarted].map(({ strips, clock, area }) => ({
        running: area.effects.running,
        colours: strips.map(({ surface: { lane } }) => {
          lane.light.render(clock.now(), 2, lane.driver.load);
          return Array.from(lane.light.canvas.colour, Math.round);
        }),
      }));
      assert.deepEqual(actual, expected);
    });
  }

  describe("a fade", () => {
    const red = (hall) => hall.shown[0][0];
    async function fading(options) {
      const hall = await lit("red", options);
      hall.outcome = hall.area.dim(0, { fade: "30min" });
      await hall.clock.advance(100);
      // Without drawing ten minutes of it.
      hall.cable.unplug();
      await hall.clock.advance(10 * MINUTE);
      hall.cable.replug();
      await hall.clock.advance(2000);
      assert.equal(red(hall), 170);
      hall.seen.clear();
      return hall;
    }

    for (const how of ["restart", "cutPower"]) {
      it(`goes on by the wall clock after a ${how}`, async () => {
        const hall = await fading();
        await hall[how](10 * MINUTE);
        assert.equal(red(hall), 85);
        await hall.restart(10 * MINUTE);
        assert.deepEqual(hall.shown, all(BLACK));
      });
    }

    it("makes no jump in a deploy, and its message ends as deferred", async () => {
      const hall = await lit("red");
      const outcome = hall.area.paint("black", { fade: "30min" });
      await hall.clock.advance(20_000);
      await hall.restart();
      assert.deepEqual([await outcome, red(hall), hall.seen.has(String(BLACK))], ["deferred", 252, false]);
    });

    it("jumps to its end where nothing will take it up: with restore off, or at a plain close", async () => {
      const [unstored, closed] = [await fading({ restore: false }), await fading()];
      await unstored.restart();
      await closed.run(Promise.all([closed.area.close(), closed.link.close()]));
      closed.open();
      await closed.clock.advance(1000);
      assert.deepEqual([unstored.shown, closed.shown], [all(BLACK), all(BLACK)]);
    });
  });

  for (const days of [-3, 3]) {
    it(`a date that is ${days} days off at boot, and then corrected, leaves no light stuck`, async () => {
      const hall = await lit("blue");
      void hall.area.dim(0, { fade: "20s" });
      await hall.run(hall.area.effects.start("solid", { ...ALARM, duration: "20s", ignoreDimmer: true }));
      await hall.clock.advance(5000);
      await hall.restart(0, days * DAY);
      assert.deepEqual(hall.shown, all(days < 0 ? RED : BLACK));
      hall.clock.epochMs -= days * DAY;
      await hall.clock.advance(15_000);
      assert.deepEqual(hall.shown, all(BLACK));
    });
  }

  for (const [name, off] of [
    ["dimmed to off", (area) => area.dim("off")],
    ["toggled off", (area) => area.dim("toggle")],
    ["painted black", (area) => area.paint("off")],
    ["switched off by Home Assistant", (area) => area.paint({ state: "OFF" })],
  ]) {
    it(`light that is ${name} stays off after a power cut at once`, async () => {
      const hall = await lit("red");
      await hall.run(off(hall.area));
      await hall.cutPower();
      assert.deepEqual(hall.shown, all(BLACK));
    });
  }

  it("a fade that has ended is not played again after a boot with the date behind", async () => {
    const hall = await lit("red");
    await hall.run(hall.area.dim("off", { fade: "5s" }));
    await hall.clock.advance(5000);
    await hall.cutPower(0, -DAY);
    assert.deepEqual(hall.shown, all(BLACK));
  });

  it("nor is a kept layer that ran out while its area had no open strip", async () => {
    const hall = await lit("blue");
    await hall.run(hall.area.effects.start("solid", { ...ALARM, duration: "10s" }));
    await hall.run(hall.link.close({ keep: true }));
    await hall.clock.advance(20_000);
    await hall.cutPower(0, -DAY);
    assert.deepEqual(hall.shown, all(BLUE));
  });

  it('an "off" that cuts a slow fade-out short is saved at once', async () => {
    const hall = await lit("red");
    void hall.area.dim("off", { fade: "30min" });
    await hall.clock.advance(3000);
    await hall.run(hall.area.dim("off"));
    await hall.cutPower();
    assert.deepEqual(hall.shown, all(BLACK));
  });

  describe("an hour of sensor readings, one every 3 s,", () => {
    /** Counts how often a file was replaced. */
    async function writesOf(hall, id, send) {
      const read = () => fs.readFileSync(path.join(hall.directory, `${id}.json`), "utf8");
      let [writes, last] = [0, read()];
      for (let i = 0; i < HOUR / 3000; i++) {
        void send(i);
        await hall.clock.advance(3000);
        if (last !== (last = read())) writes++;
      }
      return writes;
    }

    it("costs a kept gauge 5 writes at most, and its last reading outlasts a restart", async () => {
      const hall = await lit("black");
      const writes = await writesOf(hall, "hall", (value) =>
        hall.area.effects.start("gauge", { keep: "k", value }),
      );
      assert.ok(writes >= 2 && writes <= 5, `${writes} writes`);
      await hall.restart();
      assert.equal(hall.area.effects.running[0].value, 1199);
    });

    it('costs a dimmer 42 writes at most, and an "off" is still saved at once', async () => {
      const hall = await lit("red");
      const writes = await writesOf(hall, "s0", (i) => hall.area.dim(1 + (i % 97)));
      assert.ok(writes >= 30 && writes <= 42, `${writes} writes`);
      await hall.run(hall.area.dim("off"));
      await hall.cutPower();
      assert.deepEqual(hall.shown, all(BLACK));
    });

    it("costs a contact that flaps 132 writes at most", async () => {
      const hall = await lit("red");
      const writes = await writesOf(hall, "s0", () => hall.area.dim("toggle"));
      assert.ok(writes >= 30 && writes <= 132, `${writes} writes`);
    });
  });

  it("a damaged layer or fade is reported, the file is left alone, and the light works", async () => {
    const hall = await lit("blue");
    void hall.area.dim(50, { fade: "1h" });
    await hall.run(hall.area.effects.start("solid", ALARM));
    await hall.run(Promise.all([hall.area, hall.link].map((each) => each.close({ keep: true }))));
    const damaged = [
      ["hall", '"solid"', '"sold"'],
      ["s0", '"remainingMs":', '"remainingMs":-'],
    ].map(([id, from, to]) => {
      const file = path.join(hall.directory, `${id}.json`);
      fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(from, to));
      return [file, fs.readFileSync(file, "utf8")];
    });
    hall.open();
    const texts = hall.area.faults.map(({ text }) => text);
    assert.match(texts[0], /s0.json: fades: remainingMs must be/);
    assert.match(texts[1], /hall.json: layers: effect must be one of/);
    await hall.run(Promise.all([hall.area.paint("red"), hall.area.dim(100)]));
    assert.deepEqual(hall.shown, all(RED));
    await hall.restart();
    for (const [file, text] of damaged) assert.equal(fs.readFileSync(file, "utf8"), text);
  });
});
