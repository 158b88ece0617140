// What wall switches and rotary knobs need of `dim`.
const assert = require("node:assert/strict");
const { Area, LedInterface } = require("../../dist/lib");
const { scratchDirectories } = require("../store/scratch");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");

const near = (actual, expected, by) =>
  assert.ok(Math.abs(actual - expected) <= by, `${actual} is not near ${expected}`);

/** Each test runs on a strip of two lamps, and on an area of two strips with one each. */
for (const kind of ["a strip", "an area"]) {
  describe(`wall controls on ${kind}`, () => {
    const scratch = scratchDirectories();
    let light, run, clock, shown, rig;
    const reds = () => shown(2).map(([red]) => red);

    async function open(settings = {}, options = {}) {
      const strips = kind === "a strip" ? [{ count: 2 }] : [{ count: 1 }, { count: 1, address: 1 }];
      rig = await pwmRig({
        strips: strips.map((strip, i) => ({ id: `s${i}`, ...strip, ...settings })),
        ...options,
      });
      ({ run, clock, shown } = rig);
      light = kind === "a strip" ? rig.strip : new Area({ members: rig.strips.map((strip) => ({ strip })) });
    }
    async function lit(settings, options) {
      await open(settings, options);
      await run(light.paint([200, 100, 50]));
    }
    async function slowRise() {
      await run(light.dim(0));
      const outcome = light.dim(100, { fade: "60s" });
      await clock.advance(6000);
      return { outcome };
    }
    async function assertReds(expected, by = 0) {
      await clock.advance(50);
      for (const red of reds()) near(red, expected, by);
    }

    it("ramps over the whole range in 5 s, or in `fade`, and holds on stop", async () => {
      await lit();
      const down = light.dim({ ramp: "down" });
      await clock.advance(2500);
      assert.equal(await run(light.dim("stop")), "sent");
      assert.equal(await down, "superseded");
      await clock.advance(5000);
      assert.deepEqual([reds(), light.state().brightness], [[100, 100], 50]);
      const startMs = clock.now();
      assert.equal(await run(light.dim({ ramp: "up" }, { fade: "2s" })), "sent");
      near(clock.now() - startMs, 1000, 60);
      assert.deepEqual(reds(), [200, 200]);
    });

    it("ramps evenly on the perceptual curve, and to off without a minLevel", async () => {
      await lit();
      const down = light.dim({ ramp: "down" }, { curve: "perceptual" });
      await clock.advance(2450);
      await assertReds(0.184 * 200, 2);
      await run(down);
      assert.deepEqual([reds(), light.state().on], [[0, 0], false]);
      await run(light.dim("on"));
      await assertReds(200);
    });

    it("keeps steps and ramps above minLevel, but not levels or off", async () => {
      await lit({ minLevel: 5 });
      const after = async (input) => (await run(light.dim(input)), light.state().brightness);
      assert.equal(await after({ ramp: "down" }), 5);
      assert.equal(await after({ step: -10 }), 5);
      assert.equal(await after(2), 2);
      assert.equal(await after({ step: -10 }), 2);
      assert.equal(await after({ ramp: "down" }), 2);
      assert.equal(await after("off"), 0);
      assert.equal(await after({ step: -10 }), 0);
      assert.equal(await after({ ramp: "down" }), 0);
      assert.equal(await after({ step: 1 }), 5);
      await after("off");
      void light.dim({ ramp: "up" });
      assert.equal(await after("stop"), 5);
    });

    it("stops a fade of the colour, and a fade to off", async () => {
      await lit();
      void light.paint([0, 100, 50], { fade: "10s" });
      void light.dim("off", { fade: "10s" });
      await clock.advance(5000);
      await run(light.dim("stop"));
      await clock.advance(10_000);
      assert.deepEqual(shown(1), [[50, 50, 25]]);
      assert.deepEqual(light.state(), { on: true, brightness: 50, color: "#646432", mixed: false });
    });

    it("steps from the level that shows during a fade", async () => {
      await lit();
      await slowRise();
      await run(light.dim({ step: -1 }));
      await assertReds(18);
      void light.dim({ step: 90 }, { fade: "90s" });
      await clock.advance(11_000);
      await run(light.dim({ step: -5 }));
      await assertReds(30);
    });

    it("adds no light with a step down, to a pixel that is early in a rise beside a bright one", async () => {
      await lit();
      await run(light.dim(0, { target: 1 }));
      void light.dim(100, { target: 1, fade: "60s" });
      await clock.advance(6000);
      await run(light.dim({ step: -5 }));
      await clock.advance(60_000);
      assert.deepEqual(reds(), [190, kind === "a strip" ? 10 : 20]);
    });

    it("adds no light with a step down, to a pixel that is below minLevel beside a brighter one", async () => {
      await lit({ minLevel: 5 });
      await run(light.dim(10, { target: 0 }));
      await run(light.dim(2, { target: 1 }));
      await run(light.dim({ step: -10 }));
      assert.deepEqual(reds(), [10, 4]);
    });

    it("adds up quick steps that still fade, either way", async () => {
      await lit();
      for (const step of [-10, -10, -10, -10, 10]) {
        void light.dim({ step }, { fade: 400 });
        await clock.advance(50);
      }
      await clock.advance(500);
      assert.deepEqual(shown(1), [[140, 70, 35]]);
    });

    it('lets a slow rise go on through "on", from `dim` or Home Assistant', async () => {
      await lit();
      const { outcome } = await slowRise();
      assert.equal(await run(light.dim("on")), "sent");
      assert.equal(await run(light.paint({ state: "ON" })), "sent");
      await run(light.paint({ state: "ON", color: { r: 200, g: 0, b: 0 } }));
      await assertReds(20, 1);
      assert.equal(await run(outcome), "sent");
      await assertReds(200);
    });

    it("goes on with a ramp after a deploy, where it can still be stopped", async () => {
      const directory = scratch();
      await lit({}, { directory });
      void light.dim({ ramp: "down" }, { fade: "100s" });
      await clock.advance(25_000);
      await run(Promise.all(rig.strips.map((strip) => strip.close({ keep: true }))));
      await run(rig.link.close());
      await open({}, { directory, clock });
      await clock.advance(25_000);
      await run(light.dim("stop"));
      await clock.advance(60_000);
      await assertReds(100, 2);
    });

    for (const [input, level] of [
      ["on", 100],
      ["toggle", 100],
      [40, 40],
      [{ step: 10 }, 10],
      [{ ramp: "up" }, 100],
    ]) {
      it(`reports a new installation as off, and lights it with ${JSON.stringify(input)}`, async () => {
        await open({ onColor: [200, 100, 50], minLevel: 1 });
        await run(light.dim({ step: -50 }));
        assert.deepEqual(light.state(), { on: false, brightness: 0, color: "#000000", mixed: false });
        await run(light.dim(input));
        await assertReds(2 * level);
        assert.deepEqual(light.state(), { on: true, brightness: level, color: "#c86432", mixed: false });
      });
    }

    it("gives onColor to black pixels on a switch, and not on a slider", async () => {
      await open({ onColor: [200, 100, 50] });
      await run(light.paint(["#640000", "black"]));
      await run(light.dim(50));
      await run(light.paint({ state: "ON", brightness: 127.5 }));
      assert.deepEqual(reds(), [50, 0]);
      void light.dim("on", { fade: "2s" });
      await clock.advance(1000);
      near(reds()[1], 50, 3);
      await clock.advance(1100);
      assert.deepEqual(reds(), [50, 100]);
    });

    it("gives onColor for Home Assistant, and reports its temperature", async () => {
      await open({ onColor: "3000K" });
      await run(light.paint({ state: "ON" }));
      const expected = { state: "ON", brightness: 255, color_mode: "color_temp", color_temp: 3000 };
      assert.deepEqual(light.homeAssistantState(), expected);
    });

    it("toggles an effect off that runs over no colour", async () => {
      await open({ onColor: "3000K" });
      await run(light.effects.start("solid", { color: "red" }));
      await run(light.dim("toggle"));
      await assertReds(0);
    });

    it("refuses a bad ramp, and changes nothing", async () => {
      await open({ onColor: "red" });
      for (const input of [{ ramp: "left" }, { ramp: "" }, { ramp: "up", to: 5 }])
        await assert.rejects(light.dim(input), { code: "INVALID_INPUT" });
      await assertReds(0);
    });
  });
}

describe("the dimmer's settings", () => {
  it("are refused when they cannot work", () => {
    for (const bad of [{ minLevel: 101 }, { minLevel: "low" }, { onColor: "black" }, { onColor: "dusk" }]) {
      const link = new LedInterface({ protocol: "pwm" });
      assert.throws(() => link.addStrip(bad), { code: "INVALID_CONFIG", message: /minLevel|onColor/ });
      void link.close();
    }
  });
});

describe("light that is on", () => {
  const FAMILIES = {
    pwm: [pwmRig, (rig) => rig.shown(1)[0]],
    iseled: [iseledRig, (rig) => rig.pwm()[0]],
    i2c: [i2cRig, (rig) => rig.milliamps()],
  };
  for (const [family, [makeRig, outputsOf]] of Object.entries(FAMILIES)) {
    it(`is never black on ${family}`, async () => {
      const rig = await makeRig({ strips: [{ count: 1, gamma: 2.2 }] });
      const isLit = () => outputsOf(rig).map((output) => output > 0);
      for (const [colour, level] of [
        [[200, 100, 50], 0.1],
        [[1, 0, 0], 100],
      ]) {
        await rig.run(rig.strip.paint(colour));
        await rig.run(rig.strip.dim(level, { curve: "perceptual" }));
        assert.deepEqual(isLit().slice(0, 3), [true, false, false]);
      }
      await rig.run(rig.strip.effects.start("solid", { color: "lime" }));
      await rig.run(rig.strip.dim(0.01));
      assert.deepEqual(isLit().slice(0, 3), [false, true, false]);
      await rig.run(rig.strip.dim("off"));
      assert.ok(!isLit().includes(true));
    });
  }

  for (const deviceType of ["INLC10AQ", "Q3413RGB"]) {
    it(`is not black on ${deviceType} with phaseShift off, where red is not the brightest`, async () => {
      const { strip, run, pwm } = await iseledRig({ strips: [{ count: 1, deviceType, phaseShift: false }] });
      await run(strip.dim(0.01));
      await run(strip.paint([100, 200, 50]));
      assert.ok(
        pwm()[0].every((output) => output > 0),
        String(pwm()),
      );
    });
  }

  it("gets its one step as far as the power limit allows, and no further", async () => {
    // One step draws 1 mA.
    for (const [limitMilliamps, lit] of [
      [8, 8],
      [5, 5],
      [0.5, 0],
    ]) {
      const { strip, run, shown } = await pwmRig({
        strips: [{ count: 8, fullScaleMilliamps: 255, limitMilliamps }],
      });
      void strip.dim(0.1);
      await run(strip.paint("red"));
      assert.equal(shown(8).filter(([red]) => red === 1).length, lit);
      assert.ok(strip.milliamps <= limitMilliamps);
    }
  });
});
