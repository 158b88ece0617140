const assert = require("node:assert/strict");
const { countdown } = require("../../dist/lib/controls/countdown");

describe("a control's countdown", () => {
  for (const [seconds, text, holdsForSeconds] of [
    [1, "5 s", 1],
    [55, "55 s", 5],
    [56, "1 min", 1],
    [90, "1 min", 35],
    [91, "2 min", 1],
    [330, "5 min", 60],
    [3630.0000001, "60 min", 60],
    [3630, "60 min", 60],
    [7230, "2 h", 30],
    [9001, "3 h", 1],
  ])
    it(`gives ${seconds} s as ${text}`, () =>
      assert.deepEqual(countdown(1000 * seconds), { text, holdsForMs: 1000 * holdsForSeconds }));
});
