// Every later version must open these files, which hold the sections that came with areas. Never edit them.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { openFloor } = require("./floor");

describe("files of stored format 1 with areas", () => {
  const scratch = scratchDirectories();

  it("give back kept layers, a fade, and the scenes of an area and of a target", async () => {
    const [directory, clock] = [scratch(), new VirtualClock()];
    fs.cpSync(path.join(__dirname, "../fixtures/stored/format-1-areas"), directory, { recursive: true });
    // Half way through the lamps' fade of 100 minutes.
    clock.epochMs = Date.UTC(2026, 0, 1, 0, 50);
    const { floor, meeting, chain, pwm, run, shown } = await openFloor({ directory, clock });
    await clock.advance(1000);
    assert.deepEqual([floor.faults, shown(), pwm.shown(1, 3)], [[], "RRRRGG.. RR~~ R", [[127, 127, 127]]]);

    await run(floor.effects.stop({ priority: "all" }));
    await run(Promise.all([meeting.scenes.recall("Talk"), chain.scenes.recall("Ends")]));
    assert.equal(shown(), "RGBBWWWB BB~~ B");
  });
});
