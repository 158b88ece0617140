// What the editor's sidebar costs the runtime, on the longest strip there can be.
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { drivenFlow, startNodeRed } = require("../../test/support/node-red");
const { figure, median, spread } = require("../report");

const PIXELS = 100_000;
const ROOMS = 10;
/** The sidebar's own pace. */
const FRAME_MS = 50;

async function sidebar() {
  const each = PIXELS / ROOMS;
  const rooms = Array.from({ length: ROOMS }, (_, i) => ({
    id: `room${i}`,
    type: "ledbus-area",
    members: [{ strip: "strip", target: `${i * each}-${(i + 1) * each - 1}` }],
  }));
  const strips = { strip: { count: PIXELS, restore: false } };
  const flows = drivenFlow({ link: { protocol: "ddp" }, strips, nodes: { "set-rgb": {} }, extra: rooms });
  const server = await startNodeRed({ flows });
  try {
    await server.send("set-rgb", { payload: "red" });
    const timesMs = [];
    let text;
    for (let i = 0; i < 120; i++) {
      const startMs = performance.now();
      text = await (await fetch(`${server.url}/ledbus/lights?unfolded=strip`)).text();
      if (i >= 20) timesMs.push(performance.now() - startMs);
      await sleep(FRAME_MS);
    }
    assert.match(JSON.parse(text).strips[0].light.picture, /^(\/wAA)+$/, "the picture is not red");
    return [
      {
        name: `One answer for the sidebar: a simulated DDP strip of ${PIXELS} pixels, unfolded, in ${ROOMS} areas`,
        target: `under ${FRAME_MS} ms`,
        measured: `${spread(timesMs, "ms")}; ${figure(text.length / 1000)} kB`,
        met: median(timesMs) < FRAME_MS,
      },
    ];
  } finally {
    await server.stop();
  }
}

module.exports = { sidebar };
