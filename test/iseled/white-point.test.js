const assert = require("node:assert/strict");
const fc = require("fast-check");
const { parseWhite } = require("../../dist/lib/families/iseled/calibration/white");
const { matchWhite } = require("../../dist/lib/families/iseled/calibration/white-point");
const { iseledRig } = require("../support/rig");

const D65 = { x: 0.3127, y: 0.329 };
const near = (actual, expected, by) =>
  assert.ok(Math.abs(actual - expected) <= by, `${actual} vs ${expected}`);

/** Each LED's x, y and luminance when it is always on. */
const LEDS = [
  [
    [0.7, 0.299, 520],
    [0.17, 0.72, 1350],
    [0.135, 0.05, 210],
  ],
  [
    [0.698, 0.301, 480],
    [0.185, 0.705, 1420],
    [0.138, 0.047, 190],
  ],
  [
    [0.693, 0.305, 555],
    [0.162, 0.731, 1180],
    [0.141, 0.043, 175],
  ],
];

/** What a colorimeter would find: tristimulus values add. */
function colorimeter(leds, pwm) {
  let [X, Y, Z] = [0, 0, 0];
  leds.forEach(([x, y, full], c) => {
    const luminance = (full * pwm[c]) / 4096;
    X += (luminance * x) / y;
    Y += luminance;
    Z += (luminance * (1 - x - y)) / y;
  });
  return { x: X / (X + Y + Z), y: Y / (X + Y + Z), Y };
}

/** Q3413RGB devices come with different maxima each. */
async function bench() {
  const rig = await iseledRig({
    strips: [{ count: 3, deviceType: "Q3413RGB", temperatureCompensation: false }],
  });
  const look = async (colour) => {
    await rig.run(rig.strip.paint(colour));
    return LEDS.map((leds, pixel) => colorimeter(leds, rig.pwm()[pixel]));
  };
  const [reds, greens, blues] = [await look([255, 0, 0]), await look([0, 255, 0]), await look([0, 0, 255])];
  const rows = LEDS.map((_, index) => ({
    index,
    red: reds[index],
    green: greens[index],
    blue: blues[index],
  }));
  const whitePoint = (input, options) => rig.run(rig.strip.calibration.whitePoint(input, options));
  const assertWhite = async (white, luminance) => {
    for (const { x, y, Y } of await look("white")) {
      near(x, white.x, 0.0005);
      near(y, white.y, 0.0005);
      near(Y / luminance, 1, 0.002);
    }
  };
  return { ...rig, rows, whitePoint, assertWhite };
}

describe("the white point", () => {
  it("makes every pixel D65, as bright as the dimmest can be", async () => {
    const { rows, whitePoint, assertWhite } = await bench();
    const { luminance, pixels, dimmest } = await whitePoint(rows);
    await assertWhite(D65, luminance);
    assert.equal(Math.max(...pixels[dimmest].pwmMax), 4095);
  });

  it("takes the same measurement again, for another white and a given luminance", async () => {
    const { rows, whitePoint, assertWhite } = await bench();
    await whitePoint(rows);
    await whitePoint(rows, { white: [0.38, 0.38], luminance: 900 });
    await assertWhite({ x: 0.38, y: 0.38 }, 900);
  });

  it("goes by the maxima that a row names, not by those that the device has now", async () => {
    const { rows, whitePoint, assertWhite, chain, strip, run } = await bench();
    const then = chain.devices.map(({ otp }) => [otp.pwmMaxRed, otp.pwmMaxGreen, otp.pwmMaxBlue]);
    await run(strip.calibration.apply({ pwmMax: [100, 2000, 900] }));
    const { luminance } = await whitePoint(rows.map((row, i) => ({ ...row, pwmMax: then[i] })));
    await assertWhite(D65, luminance);
  });

  it("needs equal shares of the sRGB primaries for D65", async () => {
    const { strip, run } = await iseledRig({ strips: [{ count: 2 }] });
    const srgb = { red: [0.64, 0.33, 21.264], green: [0.3, 0.6, 71.517], blue: [0.15, 0.06, 7.219] };
    const { pixels } = await run(strip.calibration.whitePoint(srgb, { luminance: 40 }));
    assert.deepEqual(
      pixels,
      [0, 1].map((index) => ({ index, pwmMax: [1638, 1638, 1638] })),
    );
  });

  it("mixes the wanted white from any ordinary LEDs", () => {
    const between = (min, max) =>
      fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);
    const led = (x, y, Y) => fc.tuple(between(x - 0.01, x), between(y - 0.01, y), between(Y, 2 * Y));
    const pixel = fc.record({
      leds: fc.tuple(led(0.7, 0.3, 400), led(0.18, 0.73, 1000), led(0.14, 0.06, 120)),
      pwmMax: fc.array(fc.integer({ min: 500, max: 4095 }), { minLength: 3, maxLength: 3 }),
    });
    const white = fc.record({ x: between(0.28, 0.42), y: between(0.29, 0.4) });
    fc.assert(
      fc.property(fc.array(pixel, { minLength: 1 }), white, (pixels, wanted) => {
        const measured = pixels.map(({ leds, pwmMax }) => ({
          pwmMax,
          primaries: leds.map(([x, y, full], c) => ({ x, y, luminance: (full * pwmMax[c]) / 4096 })),
        }));
        const match = matchWhite(new Map(measured.entries()), wanted);
        assert.equal(Math.max(...[...match.pwmMax.values()].flat()), 4095);
        pixels.forEach(({ leds }, i) => {
          const { x, y, Y } = colorimeter(leds, match.pwmMax.get(i));
          near(Math.hypot(x - wanted.x, y - wanted.y), 0, 0.001);
          near(Y / match.luminance, 1, 0.002);
        });
      }),
    );
  });

  for (const [change, options, message] of [
    [{}, { white: [0.1, 0.3] }, /pixel 0: the white .* out of reach.* no red/],
    [{}, { luminance: 5000 }, /5000 is out of reach: the \w+ of pixel \d allows [\d.]+ at most/],
    [{}, { luminance: 1 }, /too coarse/],
    [{}, { white: "warm" }, /white must be/],
    [{}, { white: 500 }, /1000 to 15000/],
    [{ green: [0.7, 0.299, 100], red: [0.7, 0.299, 100] }, {}, /pixel 1: .* one line/],
    [{ blue: [0.135, 0.05, 0] }, {}, /row 2: blue luminance/],
    [{ red: [0.7, 0.7, 10] }, {}, /row 2: red x .* no colour/],
    [{ green: undefined }, {}, /row 2: green x is missing/],
  ]) {
    it(`changes nothing when it fails with ${message}`, async () => {
      const { rows, whitePoint, chain, strip } = await bench();
      Object.assign(rows[1], change);
      await assert.rejects(whitePoint(rows, options), { code: "INVALID_INPUT", message });
      assert.deepEqual([chain.commands.setPwmRed, await strip.calibration.export()], [0, []]);
    });
  }

  it("does not exist on a single-colour chain", async () => {
    const { strip } = await iseledRig({ strips: [{ count: 1, phaseShift: false }] });
    await assert.rejects(strip.calibration.whitePoint([]), { code: "UNSUPPORTED" });
  });

  it("can be named in many ways", () => {
    for (const same of [undefined, "d65", "0.3127, 0.329", "[0.3127,0.329]", D65])
      assert.deepEqual(parseWhite(same), D65);
    // Illuminant A is a black body at 2856 K.
    for (const [input, x, y] of [
      ["2856 K", 0.4476, 0.4074],
      [{ kelvin: 2000 }, 0.5267, 0.4133],
      [6500, 0.3135, 0.3236],
    ]) {
      near(parseWhite(input).x, x, 0.001);
      near(parseWhite(input).y, y, 0.001);
    }
  });
});
