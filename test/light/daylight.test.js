const assert = require("node:assert/strict");
const { Area } = require("../../dist/lib");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { pwmRig } = require("../support/rig");
const { measure, nearestWhite } = require("./colorimeter");

const HOUR = 3_600_000;
const LONDON = { latitude: 51.5, longitude: -0.12 };
const TROMSO = { latitude: 69.65, longitude: 18.96 };
// prettier-ignore
const SRGB = [[0.64, 0.33, 0.2126], [0.3, 0.6, 0.7152], [0.15, 0.06, 0.0722]];

describe("daylight by the sun", () => {
  /** 0 by night, and 255 when the sun is highest. */
  async function heightAt(place, time) {
    const { strip, run, shown } = await pwmRig({ strips: [{ count: 1 }] });
    await run(strip.effects.start("daylight", { ...place, color: "red", wallClock: () => new Date(time) }));
    return shown(1)[0][0];
  }

  it("rises and sets with it: in London at midsummer, at 03:43 and 20:21 UTC", async () => {
    const at = (time) => heightAt(LONDON, `2026-06-21T${time}Z`);
    assert.deepEqual([await at("03:38"), await at("12:02"), await at("20:27")], [0, 255, 0]);
    assert.ok((await at("03:50")) > 0 && (await at("20:14")) > 0);
    assert.equal(await heightAt(LONDON, "2026-12-21T07:30Z"), 0);
    assert.equal(await heightAt({ latitude: -33.87, longitude: 151.21 }, "2026-12-21T01:53Z"), 255);
  });

  it("has no night in a polar day, and no day in a polar night", async () => {
    // The sun stands at 3.1 degrees at midnight, and at 43.8 at noon.
    const midnight = await heightAt(TROMSO, "2026-06-21T22:46Z");
    assert.ok(midnight > 15 && midnight < 25, String(midnight));
    assert.equal(await heightAt(TROMSO, "2026-06-21T10:46Z"), 255);
    assert.equal(await heightAt(TROMSO, "2026-12-21T10:42Z"), 0);
    assert.ok((await heightAt({ latitude: 90, longitude: 0 }, "2026-06-21T00:00Z")) > 250);
  });

  it("refuses half a place, and one that is not on the earth", async () => {
    const { strip } = await pwmRig();
    for (const place of [{ latitude: 50 }, { longitude: 8 }, { latitude: 91, longitude: 0 }])
      await assert.rejects(strip.effects.start("daylight", place), { code: "INVALID_INPUT" });
    assert.deepEqual(strip.effects.running, []);
  });
});

describe("daylight as the base light's white", () => {
  const scratch = scratchDirectories();
  const SUN = { ...LONDON, baseLight: true, keep: "sun" };
  const DARK = [0, 0, 0];
  let rig, area, run, clock, directory;
  const kelvins = () => rig.shown(2).map((outputs) => nearestWhite(measure(SRGB, outputs)));
  const assertKelvin = (expected, pixels = [0, 1]) => {
    for (const { kelvin, off } of pixels.map((pixel) => kelvins()[pixel]))
      assert.ok(Math.abs(kelvin / expected - 1) < 0.02 && off < 0.003, `${kelvin} K, off by ${off}`);
  };

  async function open() {
    const strips = [0, 1].map((i) => ({
      id: `s${i}`,
      address: i,
      count: 1,
      primaries: "srgb",
      onColor: "3000K",
    }));
    rig = await pwmRig({ clock, directory, strips });
    area = new Area({ id: "room", directory, members: rig.strips.map((strip) => ({ strip })) });
    ({ run } = rig);
  }
  async function deploy() {
    await run(Promise.all([area, ...rig.strips].map((each) => each.close({ keep: true }))));
    await run(rig.link.close());
    await open();
    await clock.advance(500);
  }

  beforeEach(async () => {
    clock = new VirtualClock();
    clock.epochMs = Date.UTC(2026, 11, 21, 7);
    directory = scratch();
    await open();
    await run(area.effects.start("daylight", SUN));
  });

  it("lights nothing, and has the white of the hour ready for the switch", async () => {
    assert.deepEqual([rig.shown(2), area.state().on], [[DARK, DARK], false]);
    await run(area.dim("toggle"));
    assertKelvin(2200);
    await run(area.dim("off"));
    await clock.advance(5 * HOUR);
    assert.deepEqual([rig.shown(2), area.state().on], [[DARK, DARK], false]);
    await run(area.dim("on"));
    assertKelvin(6500);
  });

  it("stays on the black-body line all morning, and tells monitors", async () => {
    await run(area.dim("on"));
    let told = 0;
    area.on("light", () => told++);
    for (let quarter = 0; quarter < 20; quarter++) {
      await clock.advance(HOUR / 4);
      assert.ok(kelvins().every(({ off }) => off < 0.003));
    }
    assert.ok(told > 20);
    await run(area.effects.stop({ keep: "sun" }));
    await clock.advance(8 * HOUR);
    assertKelvin(6500);
  });

  it("outlasts a deploy, and leaves a chosen colour until it is switched off", async () => {
    await run(area.dim("on"));
    await run(area.paint("red", { target: 1 }));
    await deploy();
    await clock.advance(5 * HOUR);
    assertKelvin(6500, [0]);
    assert.deepEqual(rig.shown(1, 1), [[255, 0, 0]]);
    const off = area.dim("off", { fade: "2s" });
    await clock.advance(1000);
    assert.deepEqual(rig.shown(1, 1)[0].slice(1), [0, 0]);
    await run(off);
    await run(area.dim("on"));
    assertKelvin(6500);
  });

  it("goes on beneath other effects of its priority, and through their stop", async () => {
    const running = () => area.effects.running.map(({ effect }) => effect);
    await run(area.dim("on"));
    await run(area.effects.start("solid", { color: "red" }));
    await run(area.effects.start("daylight", SUN));
    assert.deepEqual(running(), ["daylight", "solid"]);
    assert.deepEqual(rig.shown(1), [[255, 0, 0]]);
    await run(area.effects.stop());
    await run(area.effects.stop({ keep: "another node" }));
    await clock.advance(5 * HOUR);
    assertKelvin(6500);
    await run(area.effects.start("daylight", { ...SUN, keep: "another node" }));
    assert.deepEqual(running(), ["daylight"]);
    await run(area.effects.stop({ priority: 1 }));
    assert.deepEqual(running(), []);
  });

  it("leaves a chosen colour that is ramped down, and stopped or turned back before it is off", async () => {
    await run(area.dim("on"));
    await run(area.paint("red"));
    for (const release of ["stop", { ramp: "up" }]) {
      void area.dim({ ramp: "down" });
      await clock.advance(1000);
      await run(area.dim(release));
      await clock.advance(HOUR / 30);
      assert.deepEqual(rig.shown(1)[0].slice(1), [0, 0]);
    }
    await run(area.dim({ ramp: "down" }));
    await run(area.dim("on"));
    assertKelvin(2200);
  });

  it("takes over the colours that were there before it, and not those sent just after", async () => {
    await run(area.effects.stop({ keep: "sun" }));
    await run(area.paint("blue"));
    void area.effects.start("daylight", SUN);
    await run(area.paint("red", { target: 1 }));
    await clock.advance(HOUR / 30);
    assertKelvin(2200, [0]);
    assert.deepEqual(rig.shown(1, 1), [[255, 0, 0]]);
  });
});
