// Two rooms that share pixel 2, each with an occupancy of its own.
const assert = require("node:assert/strict");
const { scratchDirectories } = require("../store/scratch");
const { HOUR, MINUTE, openRoom, SECOND } = require("./room");

const [SEEN, CLEAR] = [{ occupancy: true }, { occupancy: false }];

function open(west = {}, rest) {
  return openRoom(
    { west: { kind: "occupancy", target: "0-2", ...west }, east: { kind: "occupancy", target: "2-3" } },
    rest,
  );
}

describe("rooms that share pixels", () => {
  const scratch = scratchDirectories();

  const dimEast = (room) => room.run(room.area.dim(100, { target: "2-3" })).then(() => room);
  const EVENTS = { "a person has dimmed": dimEast, "a deploy has found": (room) => room.restart() };

  for (const [what, happen] of Object.entries(EVENTS)) {
    async function eastInUse(west) {
      const before = await open(west, { directory: scratch() });
      before.east.input(SEEN);
      const room = await happen(before);
      await room.after();
      return room;
    }

    it(`light the empty one for whoever comes, after ${what} the other`, async () => {
      const { west, after } = await eastInUse();
      assert.equal(west.state.text, "vacant, off");
      west.input(SEEN);
      assert.equal(await after(), 100);
    });

    it(`go to their standby levels with the last to leave, after ${what} the other`, async () => {
      for (const standbyLevel of [0, 10]) {
        const { west, east, after } = await eastInUse({ standbyLevel });
        east.input(CLEAR);
        assert.deepEqual(await after(6 * MINUTE), standbyLevel && [10, 10, 10, 0]);
        assert.equal(west.state.state, "standby");
      }
    });
  }

  it("keep the light that a person switched on in the empty one", async () => {
    const { area, east, after, run } = await open();
    east.input(SEEN);
    await run(area.dim("on", { target: "0-2" }));
    east.input(CLEAR);
    assert.deepEqual([await after(59 * MINUTE), await after(2 * MINUTE)], [[100, 100, 100, 0], 0]);
  });

  it("keep a corridor off that a person switched off, and still light it for whoever comes", async () => {
    const { area, west, east, after, run } = await open({ standbyLevel: 10 });
    await run(area.dim("off", { target: "0-2" }));
    east.input(SEEN);
    assert.deepEqual(await after(10 * MINUTE), [0, 0, 100, 100]);
    west.input(SEEN);
    assert.equal(await after(), 100);
  });

  it("leave no gap when one returns from a warning that the other's outlasted", async () => {
    const { west, east, after } = await open();
    for (const room of [east, west]) {
      room.input(true);
      await after(20 * SECOND);
    }
    assert.deepEqual(await after(295 * SECOND), [20, 20, 20, 0]);
    west.input(true);
    assert.deepEqual([await after(), await after(HOUR)], [[100, 100, 100, 0], 0]);
  });
});
