const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { parseColour } = require("../../dist/lib");
const { PALETTES } = require("../../dist/lib/light/effects/palettes");
const { Playback } = require("../../dist/lib/light/effects/playback");
const { configure, EFFECTS } = require("../../dist/lib/light/effects/table");

const NAMES = Object.keys(EFFECTS);
const ANIMATIONS = NAMES.filter((name) => !EFFECTS[name].sensor);
const LETTERS = { "255,0,0": "R", "0,255,0": "G", "0,0,255": "B", "0,0,0": "." };

/** Starts an effect with no line behind it. Returns a function that draws it at any time. */
function film(name, count, options) {
  const playback = new Playback(EFFECTS[name], 0);
  playback.fit(count);
  playback.wallClock = options?.wallClock ?? playback.wallClock;
  playback.follow(0, configure(EFFECTS[name], playback.settings, options ?? {}), options?.value);
  return (atMs) => {
    const rgb = new Float32Array(3 * count);
    const changesAtMs = playback.draw(atMs, rgb);
    const pixels = Array.from({ length: count }, (_, i) =>
      Array.from(rgb.subarray(3 * i, 3 * i + 3), Math.round),
    );
    return { rgb, changesAtMs, pixels, text: pixels.map((pixel) => LETTERS[pixel] ?? "~").join("") };
  };
}

const frames = (draw, timesMs) => timesMs.map((atMs) => draw(atMs).text).join(" ");

describe("the pictures of effects", () => {
  it("blinks each colour in turn, once a second", () => {
    assert.equal(
      frames(film("blink", 2, { colors: "red, blue" }), [0, 499, 500, 1000, 2000]),
      "RR RR .. BB RR",
    );
  });

  it("breathes from a glow to full and back in 4 s", () => {
    const draw = film("breathe", 1, { color: "red" });
    assert.deepEqual(
      [0, 2000, 4000].map((atMs) => draw(atMs).pixels[0][0]),
      [5, 255, 5],
    );
  });

  it("marches a chase four block lengths a second, each block keeping its colour", () => {
    assert.equal(frames(film("chase", 6, { colors: "red, blue" }), [0, 250, 750]), "R..B.. .R..B. B..R..");
  });

  it("flies a comet head first across the strip, with a tail that fades", () => {
    const reds = film("comet", 8, { color: "red", size: 4 })(1000).pixels.map(([red]) => red);
    assert.deepEqual(reds, [0, 0, 16, 64, 143, 255, 0, 0]);
  });

  it("wipes each colour over the last, and a lone colour off again", () => {
    const times = [800, 1900, 2800, 4800];
    assert.equal(frames(film("wipe", 4, { colors: "red, blue" }), times), "RR.. RRRR BBRR RRBB");
    assert.equal(frames(film("wipe", 4, { color: "red" }), times), "RR.. RRRR ..RR RR..");
  });

  it("turns the rainbow forwards once in 6 s, and still does after a year", () => {
    assert.equal(frames(film("rainbow", 3), [0, 2000, 6000, 365 * 86_400_000 + 2000]), "RGB BRG RGB BRG");
  });

  it("lays a gradient from end to end, or there and back over a size", () => {
    assert.deepEqual(film("gradient", 4, { colors: "red, blue" })(9000).pixels.map(String), [
      "255,0,0",
      "170,0,85",
      "85,0,170",
      "0,0,255",
    ]);
    assert.equal(film("gradient", 7, { colors: "red, lime, blue", size: 3 })(0).text, "RGBGRGB");
  });

  it("follows the time of day from warm to cold white, also on a night shift", () => {
    const at = (hour, options) =>
      film("daylight", 1, { wallClock: () => new Date(2026, 5, 1, hour), ...options })(0);
    const [warm, cold] = [parseColour("2200K"), parseColour("6500K")];
    assert.deepEqual(
      [3, 6, 13, 20].map((hour) => at(hour).pixels[0]),
      [warm, warm, cold, warm],
    );
    const nightShift = { sunrise: "22:00", sunset: "06:00" };
    assert.deepEqual(
      [2, 13].map((hour) => at(hour, nightShift).pixels[0]),
      [cold, warm],
    );
    assert.equal(Math.round(at(3).changesAtMs), 60_000);
  });

  it("lights and moves every moving effect on 1, 8 and 4079 pixels", () => {
    for (const name of ANIMATIONS.filter((each) => EFFECTS[each].options.includes("speed"))) {
      for (const count of [1, 8, 4079]) {
        const draw = film(name, count, { speed: 1 });
        const pictures = [100, 300, 800, 1700, 2600, 3900].map((atMs) => draw(atMs).rgb);
        assert.ok(
          pictures.some((rgb) => rgb.some((value) => value > 100)),
          `${name} is dark on ${count}`,
        );
        assert.ok(new Set(pictures.map(String)).size > 1, `${name} is still on ${count}`);
      }
    }
  });

  it("is documented with every name, spelling, option and palette", () => {
    const manual = fs.readFileSync(path.join(__dirname, "../../docs/reference/nodes/effect.md"), "utf8");
    const words = Object.entries(EFFECTS).flatMap(([name, { aliases = [], options }]) => [
      name,
      ...aliases,
      ...options,
    ]);
    assert.deepEqual(
      [...words, ...Object.keys(PALETTES)].filter((word) => !manual.includes(`\`${word}\``)),
      [],
    );
  });
});

describe("every effect, with any options", () => {
  const colour = fc.array(fc.oneof(fc.constantFrom(0, 255), fc.nat(255)), { minLength: 3, maxLength: 3 });
  const options = fc.record(
    {
      colors: fc.array(colour, { minLength: 1, maxLength: 7 }),
      background: colour,
      speed: fc.double({ min: 0, max: 20, noNaN: true }),
      size: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 100_000 })),
      min: fc.double({ min: -1e15, max: 0, noNaN: true }),
      max: fc.double({ min: Number.MIN_VALUE, max: 1e15, noNaN: true }),
      value: fc.double({ min: -1e15, max: 1e15, noNaN: true }),
      smoothing: fc.nat(5000),
      interval: fc.nat(5000),
      wallClock: fc.nat(86_400_000).map((ms) => () => new Date(ms)),
    },
    { requiredKeys: ["value", "wallClock"] },
  );
  const count = fc.oneof({ weight: 30, arbitrary: fc.integer({ min: 1, max: 40 }) }, fc.constant(4079));
  const time = fc.oneof(fc.nat(20_000), fc.double({ min: 0, max: 1e11, noNaN: true }));
  const check = (names, predicate) =>
    fc.assert(fc.property(fc.constantFrom(...names), count, options, time, predicate), { numRuns: 1000 });

  it("draws only values from 0 to 255, and names no time in the past", () => {
    check(NAMES, (name, pixels, chosen, atMs) => {
      const { rgb, changesAtMs } = film(name, pixels, chosen)(atMs);
      return changesAtMs >= atMs && rgb.every((value) => value >= 0 && value <= 255);
    });
  });

  it("holds its picture until the time it names", () => {
    check(NAMES, (name, pixels, chosen, atMs) => {
      const draw = film(name, pixels, chosen);
      const { rgb, changesAtMs } = draw(atMs);
      // In whole microseconds, for after three years a sum cannot hold much less.
      const laterMs = Math.floor(900 * Math.min(changesAtMs - atMs, 1e6)) / 1000;
      assert.deepEqual(draw(atMs + laterMs).rgb, rgb);
    });
  });

  it("is its own mirror image in reverse", () => {
    // The steps of stairs stay where they are, whichever way a person walks.
    const directed = NAMES.filter((name) => name !== "stairs" && EFFECTS[name].options.includes("direction"));
    check(directed, (name, pixels, chosen, atMs) => {
      const reversed = film(name, pixels, { ...chosen, direction: "reverse" })(atMs).pixels;
      assert.deepEqual(reversed.reverse(), film(name, pixels, chosen)(atMs).pixels);
    });
  });
});
