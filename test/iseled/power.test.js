const assert = require("node:assert/strict");
const { scratchDirectories } = require("../store/scratch");
const { iseledRig } = require("../support/rig");

/** Ten pixels, by the data sheets. */
const INLC_WHITE = 10 * (24.9 + 23 + 23 + 1.2);
const INLC_RAISED_GREEN = 10 * (24.9 + 80 + 23 + 1.2);

function assertNear(actual, expected) {
  assert.ok(Math.abs(actual - expected) < 0.01, `${actual} mA, not ${expected}`);
}

/** What the simulated outputs draw at these peak currents. */
const drawn = ({ pwm }, peaks, standby) =>
  pwm().reduce(
    (sum, outputs) => outputs.reduce((each, value, c) => each + (peaks[c] * value) / 4096, sum + standby),
    0,
  );

async function white(options, rest) {
  const rig = await iseledRig({ strips: [{ count: 10, ...options }], ...rest });
  await rig.run(rig.strip.paint("white"));
  return rig;
}

describe("the draw of an ISELED chain", () => {
  const scratch = scratchDirectories();

  for (const [what, options, milliamps, chains] of [
    ["an INLC10AQ's typical currents", {}, INLC_WHITE],
    ["a Q3413RGB's maxima", { deviceType: "Q3413RGB" }, 10 * (25 + 80 + 80 + 1.1)],
    ["converters as INLC10AQs at rest", { deviceType: "Q3413RGB", converters: 2 }, 1861 + 2 * 1.2],
    ["devices beyond the count at rest", {}, INLC_WHITE + 5 * 1.2, [{ length: 15 }]],
    ["one fullScaleMilliamps", { fullScaleMilliamps: 50 }, 10 * (150 + 1.2)],
    ["three of them", { deviceType: "Q3413RGB", fullScaleMilliamps: "25, 30, 20" }, 10 * (75 + 1.1)],
  ]) {
    it(`counts ${what}`, async () =>
      assertNear((await white(options, { chains })).strip.milliamps, milliamps));
  }

  it("refuses a fullScaleMilliamps that is no current", async () => {
    await assert.rejects(white({ fullScaleMilliamps: "1, 2" }), { code: "INVALID_CONFIG" });
  });

  it("keeps a Q3413RGB chain under its limit at the sheet's maxima", async () => {
    const rig = await white({ deviceType: "Q3413RGB", limitMilliamps: 800 });
    assert.deepEqual([rig.strip.limited, drawn(rig, [25, 80, 80], 1.1) <= 800], [true, true]);
  });

  it("counts red three times with the phase shift off, also when a command turns it off", async () => {
    const off = { command: "initStrip", phaseShift: false };
    for (const [phaseShift, commands] of [
      [false, []],
      [true, [off]],
    ]) {
      const rig = await iseledRig({ strips: [{ count: 10, phaseShift, limitMilliamps: 400 }] });
      await rig.run(rig.strip.paint("red"));
      for (const command of commands) await rig.run(rig.strip.command(command));
      await rig.clock.advance(50);
      const milliamps = drawn(rig, [24.9, 23, 23], 1.2);
      assert.ok(milliamps <= 400 && milliamps > 390, `${milliamps} mA`);
      assert.ok(Math.abs(rig.strip.milliamps - milliamps) < 5);
    }
  });

  for (const [how, raise, lower] of [
    [
      "a calibration",
      (strip) => strip.calibration.apply({ currentGreen: 15 }, { target: 3 }),
      (strip) => strip.calibration.clear(),
    ],
    [
      "a raw command",
      (strip) => strip.command({ command: "setCurGreen", value: 15, address: 4 }),
      (strip) => strip.command({ command: "setCurGreen", value: 4, address: 0 }),
    ],
  ]) {
    it(`redraws the whole strip when ${how} raises a current, and when that is undone`, async () => {
      const rig = await white({ limitMilliamps: 800 });
      let told = 0;
      rig.strip.on("light", () => told++);
      await rig.run(raise(rig.strip));
      await rig.clock.advance(50);
      assert.deepEqual([drawn(rig, [24.9, 80, 23], 1.2) <= 800, told], [true, 1]);
      await rig.run(lower(rig.strip));
      await rig.clock.advance(50);
      assert.deepEqual([rig.pwm(), told], [Array(10).fill([4079, 4079, 4079]), 2]);
    });

    it(`knows after a restart that ${how} raised a current`, async () => {
      const options = { id: "a", count: 10, limitMilliamps: 800 };
      const rig = await white(options, { directory: scratch() });
      await rig.run(raise(rig.strip));
      await rig.run(rig.strip.close());
      const strip = rig.link.addStrip(options);
      let most = 0;
      rig.chain.onLight = () => (most = Math.max(most, drawn(rig, [24.9, 80, 23], 1.2)));
      await rig.run(strip.paint("white"));
      assert.ok(most <= 800 && most > 780, `${most} mA`);
      await rig.run(rig.link.close());
    });
  }

  it("counts a stored current before the link is up", async () => {
    const rig = await white({ id: "a" }, { directory: scratch() });
    await rig.run(rig.strip.calibration.apply({ currentGreen: 5 }));
    await rig.run(rig.strip.close());
    rig.cable.unplug();
    assertNear(rig.link.addStrip({ id: "a", count: 10 }).estimate().milliamps, INLC_RAISED_GREEN);
    await rig.run(rig.link.close());
  });

  it("takes a raw current for gone once the devices have lost power", async () => {
    const { strip, run, clock, chain } = await white({ limitMilliamps: 5000 });
    await run(strip.command({ command: "setCurBlue", value: 9, address: 0 }));
    await clock.advance(50);
    assertNear(strip.milliamps, INLC_RAISED_GREEN);
    chain.powerCycle();
    await clock.advance(2000);
    assertNear(strip.milliamps, INLC_WHITE);
  });

  it("keeps the factory's figure for a lower current", async () => {
    const { strip, run } = await white();
    await run(strip.calibration.apply({ currentGreen: 1, currentBlue: 4 }));
    assertNear(strip.milliamps, INLC_WHITE);
  });

  it("leaves a Q3413RGB's measured figure only while its own current is raised, and warns of that", async () => {
    const { strip, run } = await white({ deviceType: "Q3413RGB", fullScaleMilliamps: 20 });
    const { warnings } = await run(strip.calibration.apply({ currentBlue: 9 }));
    assert.match(warnings[0], /undo a Q3413RGB's factory calibration/);
    assertNear(strip.milliamps, 10 * (20 + 20 + 80 + 1.1));
    await run(strip.calibration.clear());
    assertNear(strip.milliamps, 10 * (60 + 1.1));
  });
});
