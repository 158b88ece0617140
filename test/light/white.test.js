// The white that simulated devices give, by the tests' own arithmetic.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { Area, parseColour } = require("../../dist/lib");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");
const { blackBody, distance, fromXy, measure, nearestWhite } = require("./colorimeter");

// prettier-ignore
const [SRGB, Q3413RGB, TAPE] = [
  [[0.64, 0.33, 0.2126], [0.3, 0.6, 0.7152], [0.15, 0.06, 0.0722]],
  [[0.695, 0.305, 440], [0.164, 0.725, 1760], [0.14, 0.045, 275]],
  [[0.69, 0.308, 300], [0.19, 0.7, 800], [0.135, 0.06, 110]],
];
const asSetting = ([red, green, blue]) => ({ red, green, blue });

function assertWhite(uv, kelvin, what = "") {
  const off = distance(uv, blackBody(kelvin));
  assert.ok(off <= 0.003, `${what} ${kelvin} K is off by ${off}`);
}

/** What each pixel of such a chain puts out for plain white, as it comes from the factory. */
async function factoryMaxima(settings) {
  const { strip, run, pwm } = await iseledRig({ strips: [settings] });
  await run(strip.paint("white"));
  return pwm();
}

/** A room of three families with different LEDs and gammas. `lights()` measures one pixel of each. */
async function room({ clock = new VirtualClock(), directory } = {}) {
  const options = (id, strip) => ({ clock, directory, strips: [{ id, ...strip }] });
  const pwm = await pwmRig(
    options("pwm", { count: 2, primaries: JSON.stringify(asSetting(TAPE)), gamma: 2.2 }),
  );
  const chain = { count: 1, deviceType: "Q3413RGB", temperatureCompensation: false, primaries: "Q3413RGB" };
  const iseled = await iseledRig(options("iseled", chain));
  const i2c = await i2cRig(options("i2c", { primaries: "srgb", gamma: 1.8 }));
  const rigs = [pwm, iseled, i2c];
  const area = new Area({ id: "room", directory, members: rigs.map(({ strip }) => ({ strip })) });
  // The factory's maxima give the datasheet's intensities.
  const pwmMax = await factoryMaxima(chain);
  const lights = () => [
    measure(TAPE, pwm.shown(1)[0]),
    measure(
      Q3413RGB,
      iseled.pwm()[0].map((value, c) => value / pwmMax[0][c]),
    ),
    measure(SRGB, i2c.milliamps()),
  ];
  const assertAll = (kelvin) => lights().forEach((uv, i) => assertWhite(uv, kelvin, `strip ${i}:`));
  async function deploy() {
    await clock.run(
      Promise.all([area, ...rigs.map(({ strip }) => strip)].map((each) => each.close({ keep: true }))),
    );
    await clock.run(Promise.all(rigs.map(({ link }) => link.close())));
    const next = await room({ clock, directory });
    await clock.advance(500);
    return next;
  }
  return { area, pwm, clock, run: pwm.run, lights, assertAll, deploy };
}

describe("true white", () => {
  const scratch = scratchDirectories();

  for (const [way, send] of Object.entries({
    "set-rgb": (area, kelvin) => area.paint(`${kelvin}K`),
    "a frame": (area, kelvin) => area.paint([{ kelvin }, "red", `${kelvin}K`, { kelvin }]),
    "an effect": (area, kelvin) => area.effects.start("solid", { color: `${kelvin}K` }),
    "Home Assistant": (area, kelvin) => area.paint({ state: "ON", color_temp: kelvin }),
  })) {
    it(`is within 0.003 in u'v' on every family of an area, from ${way}`, async () => {
      const { area, run, assertAll } = await room();
      for (let kelvin = 2200; kelvin <= 6500; kelvin += 25) {
        await run(send(area, kelvin));
        assertAll(kelvin);
      }
    });
  }

  it("shows in a sensor's bands and its stale colour", async () => {
    const { area, run, assertAll } = await room();
    await run(area.effects.start("bands", { bands: "2700K, 50: 5000K", staleColor: "4000K" }));
    assertAll(4000);
    await run(area.effects.start("bands", { value: 60 }));
    assertAll(5000);
  });

  it("solves xy colours, and gives the nearest for one out of reach", async () => {
    const { area, run, lights, pwm } = await room();
    await run(area.paint({ color: { x: 0.3, y: 0.45 } }));
    for (const uv of lights()) assert.ok(distance(uv, fromXy(0.3, 0.45)) < 0.003);
    await run(area.paint({ color: { x: 0.735, y: 0.265 } }));
    assert.deepEqual(pwm.shown(1)[0].slice(0, 2), [255, 0]);
  });

  it("leaves other colours, and strips without primaries, as they are", async () => {
    const strips = [
      { count: 2, primaries: "Q3413RGB" },
      { count: 1, address: 2 },
    ];
    const rig = await pwmRig({ strips });
    const area = new Area({ members: rig.strips.map((strip) => ({ strip })) });
    const released = [...parseColour("2700K")];
    assert.deepEqual(parseColour("2700K"), released);
    await rig.run(area.paint("2700K"));
    await rig.run(area.paint(released, { target: 1 }));
    assertWhite(measure(Q3413RGB, rig.shown(1)[0]), 2700);
    assert.deepEqual(rig.shown(2, 1), [released, released]);
    assert.equal(area.estimate().milliamps, area.milliamps);
  });

  it("stays on the black-body line through a fade, a deploy in it, and a stop", async () => {
    let now = await room({ directory: scratch() });
    await now.run(now.area.paint("2200K"));
    void now.area.paint("6500K", { fade: "20s" });
    let before = 2200;
    for (let second = 1; second <= 12; second++) {
      await now.clock.advance(1000);
      if (second === 6) now = await now.deploy();
      const whites = now.lights().map(nearestWhite);
      for (const { off } of whites) assert.ok(off < 0.003, `off by ${off} after ${second} s`);
      assert.ok(whites[0].kelvin > before && whites[0].kelvin < before + 400);
      before = whites[0].kelvin;
    }
    await now.run(now.area.dim("stop"));
    const held = now.lights();
    now = await now.deploy();
    await now.clock.advance(20_000);
    now.lights().forEach((uv, i) => assert.ok(distance(uv, held[i]) < 0.002));
    now.assertAll(before);
  });

  it("keeps its white on the way from black, and blends with other colours without a jump", async () => {
    const { area, run, clock, lights, pwm } = await room();
    const rise = area.paint("2700K", { fade: "2s" });
    await clock.advance(1500);
    assertWhite(lights()[0], 2700);
    await run(rise);
    let [last] = pwm.shown(1);
    void area.paint("blue", { fade: "5s" });
    for (let step = 0; step < 52; step++) {
      await clock.advance(100);
      const [next] = pwm.shown(1);
      assert.ok(next.every((value, c) => Math.abs(value - last[c]) < 16));
      last = next;
    }
    assert.deepEqual(last, [0, 0, 255]);
  });

  it("returns in the last light, in scenes and in kept layers after a restart", async () => {
    const directory = scratch();
    let now = await room({ directory });
    await now.run(now.area.paint("2400K"));
    await now.run(now.area.scenes.save("Evening"));
    await now.run(now.pwm.strip.scenes.save("Own"));
    await now.run(now.area.paint("5000K"));
    await now.run(now.area.effects.start("solid", { color: "3300K", keep: "node" }));
    now = await now.deploy();
    now.assertAll(3300);
    await now.run(now.area.effects.stop());
    now.assertAll(5000);
    await now.run(now.pwm.strip.scenes.recall("Own"));
    assertWhite(now.lights()[0], 2400);
    await now.run(now.area.scenes.recall("Evening", { fade: "1s" }));
    now.assertAll(2400);
    const { light } = JSON.parse(fs.readFileSync(path.join(directory, "pwm.json"), "utf8"));
    assert.deepEqual(light.tints.map(Object.keys), [["first", "count", "x", "y"]]);
  });

  it("keeps an xy colour in a kept layer", async () => {
    let now = await room({ directory: scratch() });
    await now.run(now.area.effects.start("solid", { color: { x: 0.3, y: 0.45 }, keep: "node" }));
    now = await now.deploy();
    for (const uv of now.lights()) assert.ok(distance(uv, fromXy(0.3, 0.45)) < 0.003);
  });

  it("follows a white-point calibration at once with `measured`, pixel by pixel, and after a restart", async () => {
    const leds = [TAPE, Q3413RGB];
    const options = { directory: scratch(), strips: [{ id: "chain", count: 2, primaries: "measured" }] };
    let rig = await iseledRig(options);
    const full = await factoryMaxima({ count: 2 });
    const assertAll = (kelvin) =>
      rig.pwm().forEach((pwm, i) =>
        assertWhite(
          measure(
            leds[i],
            pwm.map((value, c) => value / full[i][c]),
          ),
          kelvin,
        ),
      );
    await rig.run(rig.strip.paint("2700K"));
    const unmeasured = rig.strip.picture();
    await rig.run(
      rig.strip.calibration.whitePoint(leds.map((each, index) => ({ index, ...asSetting(each) }))),
    );
    assertAll(2700);
    for (let kelvin = 6500; kelvin >= 2200; kelvin -= 100) {
      await rig.run(rig.strip.paint({ kelvin }));
      assertAll(kelvin);
    }
    await rig.run(rig.link.close());
    rig = await iseledRig({ ...options, clock: rig.clock });
    await rig.clock.advance(500);
    assertAll(2200);
    await rig.run(rig.strip.paint("2700K"));
    await rig.run(rig.strip.calibration.clear());
    assert.deepEqual(rig.strip.picture(), unmeasured);
    const plain = await iseledRig({ strips: [{ count: 2 }] });
    await plain.run(plain.strip.paint("2700K"));
    assert.deepEqual(unmeasured, plain.strip.picture());
  });

  it("refuses primaries that cannot work", async () => {
    const { link } = await pwmRig({ strips: [] });
    const good = asSetting(TAPE);
    for (const primaries of [
      "measured",
      "rec2020",
      { ...good, blue: undefined },
      { ...good, blue: good.red },
      { ...good, blue: [0.5, 0.4, 10] },
      { ...good, red: [0.7, 0.3, 0] },
      { ...good, red: [0.7, 0.7, 1] },
      { ...good, white: [0.3, 0.3, 1] },
    ])
      assert.throws(() => link.addStrip({ primaries }), { code: "INVALID_CONFIG", message: /primaries/ });
  });
});
