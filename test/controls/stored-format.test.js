// Every later version must open these files, which hold what the controls store. Never edit them.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { openRoom, SECOND } = require("./room");

describe("files of stored format 1 with controls", () => {
  const scratch = scratchDirectories();

  async function open(edit = (text) => text) {
    const [directory, clock] = [scratch(), new VirtualClock()];
    fs.cpSync(path.join(__dirname, "../fixtures/stored/format-1-controls"), directory, { recursive: true });
    const file = path.join(directory, "room.json");
    fs.writeFileSync(file, edit(fs.readFileSync(file, "utf8")));
    // Early in a warning.
    clock.epochMs = Date.UTC(2026, 0, 1, 0, 5, 10);
    return {
      file,
      ...(await openRoom({ occupancy: { standbyLevel: 5 }, button: {} }, { directory, clock })),
    };
  }

  it("give back the warning, the level beneath it, and the way of the last ramp", async () => {
    const { area, occupancy, button, after } = await open();
    assert.deepEqual([area.faults, await after(), await after(30 * SECOND)], [[], 20, 5]);
    occupancy.input(true, { topic: "door" });
    assert.deepEqual([await after(), occupancy.state.text], [60, "occupied"]);
    button.input("hold");
    assert.equal(button.state.state, "up");
  });

  it("give back the number of a Shelly's last event", async () => {
    const directory = scratch();
    fs.cpSync(path.join(__dirname, "../fixtures/stored/format-1-button-counts"), directory, {
      recursive: true,
    });
    const { button, after } = await openRoom({ button: {} }, { directory });
    const push = (count) => {
      button.input({ event: "S", event_cnt: count }, { topic: "shellies/hall/input_event/0" });
      return after();
    };
    assert.deepEqual([await push(4), await push(5)], [0, 100]);
  });

  it("are left as they are if a control's part is damaged, and the room still works", async () => {
    const { area, file, occupancy, after, close } = await open((text) =>
      text.replace('"warning"', '"warming"'),
    );
    assert.match(area.faults[0].text, /room\.json: controls: phase must be one of .*, not "warming"/);
    occupancy.input(true);
    assert.equal(await after(), 60);
    await close();
    assert.match(fs.readFileSync(file, "utf8"), /warming/);
  });
});
