// Runs of neighbouring pixels take shorter ways than scattered ones, and must end in the same light.
const assert = require("node:assert/strict");
const { Gap, NONE } = require("../../dist/lib/engine/gap");
const { PixelRuns } = require("../../dist/lib/engine/pixel-runs");
const { Canvas } = require("../../dist/lib/light/canvas");
const { pwmRig } = require("../support/rig");

const COUNT = 32;
const stripes = (...runs) => runs.flatMap(([count, colour]) => Array(count).fill(colour));
const [BLACK, RED, LIME, BLUE] = [
  [0, 0, 0],
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];

describe("runs of pixels", () => {
  describe("on a strip", () => {
    let strip, run, clock, shown;
    beforeEach(async () => ({ strip, run, clock, shown } = await pwmRig({ strips: [{ count: COUNT }] })));

    it("end the fades of their own pixels, and no others", async () => {
      await run(strip.paint("black"));
      const fading = strip.paint("blue", { fade: "10s" });
      await clock.advance(1000);
      await run(strip.paint("red", { target: "10-19" }));
      assert.deepEqual(shown(10, 10), stripes([10, RED]));
      assert.ok(shown(1, 9)[0][2] < 100 && shown(1, 20)[0][2] < 100);
      assert.equal(await run(fading), "superseded");
      assert.deepEqual(shown(COUNT), stripes([10, BLUE], [10, RED], [12, BLUE]));
    });

    it("supersede a message at once only when they take its last pixel", async () => {
      const ended = [];
      for (const target of ["0-9", "10-19", "20-29"])
        void strip.paint("blue", { target, fade: "1h" }).then(() => ended.push(target));
      await run(strip.paint("red", { target: "1-28" }));
      assert.deepEqual(ended, ["10-19"]);
      await run(strip.paint("red"));
      assert.deepEqual(ended, ["10-19", "0-9", "20-29"]);
    });

    it("keep a frame whose Buffer the sender then uses again", async () => {
      const frame = Buffer.from(stripes([COUNT, LIME]).flat());
      const painted = strip.paint(frame);
      frame.fill(0);
      await run(painted);
      assert.deepEqual(shown(COUNT), stripes([COUNT, LIME]));
    });

    it("draw a layer only where no higher one is, and go dark after it", async () => {
      await run(strip.dim(0, { target: "4-11" }));
      const solid = (color, target, priority) =>
        run(strip.effects.start("solid", { color, target, priority, ignoreDimmer: true }));
      await solid("red", "4-15", 2);
      await solid("lime", "15-27", 1);
      assert.deepEqual(shown(COUNT), stripes([4, BLACK], [12, RED], [12, LIME], [4, BLACK]));
      await run(strip.effects.stop({ priority: "all" }));
      assert.deepEqual(shown(COUNT), stripes([COUNT, BLACK]));
    });
  });

  it("are recorded in the gap as single pixels are", () => {
    const gap = new Gap(6);
    gap.reach = 6;
    gap.wanted.set([1, 2, NONE, 4, 5, 6]);
    gap.advance();
    gap.show(1);
    gap.showRun(1, 5);
    assert.deepEqual([gap.size, [...gap.shown]], [2, [NONE, 2, NONE, 4, 5, NONE]]);
    assert.deepEqual(
      [gap.isAnyBehind(1, 5), gap.isAnyBehind(0, 5), gap.isAnyBehind(1, 6)],
      [false, true, true],
    );
  });

  it("are listed in the order in which they were added", () => {
    const runs = new PixelRuns();
    const listed = [];
    runs.forEach((pixel) => listed.push(pixel));
    for (const added of [[7], [8], [0, 3], [3], [5]]) runs.add(...added);
    runs.forEach((pixel) => listed.push(pixel));
    assert.deepEqual(listed, [7, 8, 0, 1, 2, 3, 5]);
  });
});

describe("gamma", () => {
  for (const gamma of [0.1, 2.2, 5]) {
    it(`of ${gamma} is the plain power, for whole values and for those between`, () => {
      const values = Float32Array.from({ length: 3 * 341 }, (_, i) => Math.min(255, i / 4));
      const canvas = new Canvas(341);
      canvas.colour.set(values);
      canvas.applyGamma(gamma, 341);
      assert.deepEqual(
        canvas.colour,
        values.map((value) => 255 * (value / 255) ** gamma),
      );
    });
  }
});
