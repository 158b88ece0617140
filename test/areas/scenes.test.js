const assert = require("node:assert/strict");
const { scratchDirectories } = require("../store/scratch");
const { openFloor } = require("./floor");

describe("an area's scenes", () => {
  const scratch = scratchDirectories();

  it("hold its pixels alone, and outlast a restart", async () => {
    const directory = scratch();
    const before = await openFloor({ directory });
    await before.run(Promise.all([before.floor.paint("red"), before.sign.dim("off")]));
    await before.meeting.scenes.save("Talk");
    await before.run(Promise.all([before.floor.paint("blue"), before.floor.dim(100)]));
    await before.close();

    const { meeting, floor, chain, run, shown } = await openFloor({ directory });
    assert.deepEqual(
      [meeting, floor, chain].map(({ scenes }) => scenes.list()),
      [["Talk"], [], []],
    );
    assert.equal(await run(meeting.scenes.recall("talk", { fade: 200 })), "sent");
    assert.equal(shown(), "RRRRBBBB RRBB .");
  });

  it("stay with their LEDs when members are reordered, leave, or join", async () => {
    const { meeting, floor, chain, lamps, run, shown } = await openFloor();
    await run(meeting.paint(["red", "lime", "blue", "white", "red", "lime", "blue"]));
    await meeting.scenes.save("Talk");
    await run(floor.paint("black"));
    await run(lamps.paint("white", { target: 2 }));
    meeting.update({
      members: [
        { strip: lamps, target: "2-0" },
        { strip: chain, target: "3-1" },
      ],
    });
    await run(meeting.scenes.recall("Talk"));
    assert.equal(shown(), ".GBW.... RGW. .");
  });

  it("are recalled or saved for one room by a target", async () => {
    const { floor, run, shown } = await openFloor();
    await run(floor.paint("red"));
    await Promise.all([floor.scenes.save("All"), floor.scenes.save("Room", { target: "meeting" })]);
    await run(floor.paint("blue"));
    await run(floor.scenes.recall("All", { target: "corridor" }));
    assert.equal(shown(), "BBBBRRRR BBRR B");
    await run(floor.paint("blue"));
    await run(floor.scenes.recall("Room"));
    assert.equal(shown(), "RRRRBBBB RRBB R");
    await assert.rejects(
      floor.scenes.recall("Room", { target: "corridor" }),
      /"Room" holds none of these pixels/,
    );
  });

  it("light the others while a member is missing, and are not saved without it", async () => {
    const { meeting, lamps, run, shown } = await openFloor();
    await run(meeting.paint("red"));
    await meeting.scenes.save("Talk");
    await run(meeting.paint("blue"));
    await run(lamps.close());
    await assert.rejects(meeting.scenes.save("Talk"), {
      message: /^strip "Lamps": .*nothing was saved as "Talk"$/,
    });
    await assert.rejects(run(meeting.scenes.recall("Talk")), { message: /^strip "Lamps"/ });
    assert.equal(shown(), "RRRR.... BB.. R");
  });
});

describe("a strip's scenes with a target", () => {
  const scratch = scratchDirectories();

  it("hold or set those pixels alone, and outlast a restart", async () => {
    const directory = scratch();
    const before = await openFloor({ directory });
    await before.run(before.chain.paint("red"));
    await Promise.all([
      before.chain.scenes.save("All"),
      before.chain.scenes.save("Desk", { target: "desk" }),
    ]);
    await before.run(before.chain.paint("blue"));
    await before.close();

    const { chain, run, shown } = await openFloor({ directory });
    await run(Promise.all([chain.scenes.recall("Desk"), chain.scenes.recall("All", { target: 7 })]));
    assert.equal(shown(), "RRRRBBBR .... .");
  });
});
