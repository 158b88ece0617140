const assert = require("node:assert/strict");
const { openFloor } = require("./floor");

describe("a cut in a chain that two rooms share", () => {
  // The meeting room has pixels 0-3, and the corridor 4-7.
  for (const [answering, rooms] of [
    [6, ["Corridor"]],
    [4, ["Corridor"]],
    [3, ["Meeting", "Corridor"]],
    [0, ["Meeting", "Corridor"]],
  ]) {
    it(`is a fault of ${rooms.join(" and ")} when ${answering} pixels answer`, async () => {
      const { meeting, corridor, iseled, run } = await openFloor();
      iseled.chain.cut(answering);
      for (const room of [meeting, corridor]) {
        const { ok } = await run(room.read("health"));
        const isCut = rooms.includes(room.name);
        assert.deepEqual([ok, room.faults.some(({ kind }) => kind === "cut")], [!isCut, isCut], room.name);
      }
    });
  }
});
