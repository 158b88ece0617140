const assert = require("node:assert/strict");
const { Area, LedbusError, LedInterface, Missing } = require("../../dist/lib");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");
const { openFloor } = require("./floor");

const gone = (id) => new Missing(id, id, new LedbusError("INVALID_CONFIG", "it was deleted"));

describe("an area's members", () => {
  const scratch = scratchDirectories();

  it("are refused with the cause, and the area stays as it was", async () => {
    const { chain, meeting, floor, run, shown } = await openFloor();
    const otherTime = new LedInterface({ clock: new VirtualClock() }).addStrip({ name: "Late", count: 1 });
    for (const [members, message] of [
      [undefined, /^area "Meeting": it has no members/],
      [[], /it has no members/],
      ["chain", /members must be a list/],
      [[{ strip: chain }, null], /member 2: it is missing/],
      [[{}], /member 1: it must name either a strip or an area/],
      [[{ strip: chain, area: floor }], /either a strip or an area/],
      [[{ strip: chain, pixels: "0" }], /has no field "pixels"/],
      [[{ strip: floor }], /strip must be a Strip, not "Floor"/],
      [[{ strip: chain, target: {} }], /target must be pixels/],
      [[{ strip: otherTime }], /strip "Late" runs on another clock/],
      [Array(257).fill({ strip: chain }), /257 members, and 256 is the most/],
      [[{ area: meeting }], /it holds itself \("Meeting" > "Meeting"\)/],
      [[{ strip: chain }, { area: floor }], /it holds itself \("Meeting" > "Floor" > "Meeting"\)/],
    ]) {
      assert.throws(() => meeting.update({ members }), { code: "INVALID_CONFIG", message });
    }
    await run(meeting.paint("red"));
    assert.equal(shown(), "RRRR.... RR.. R");
  });

  it("may lie 8 areas deep, and no deeper", async () => {
    let area = (await openFloor()).meeting;
    for (let depth = 2; depth <= 8; depth++) area = new Area({ members: [{ area }] });
    assert.equal(area.count, 7);
    assert.throws(() => new Area({ members: [{ area }] }), /more than 8 areas deep/);
  });

  it("tell of a change once, by however many ways they are held", async () => {
    const { sign, run } = await openFloor();
    let members = [{ area: new Area({ members: [{ strip: sign }] }) }];
    for (let depth = 2; depth <= 8; depth++) members = [0, 1, 2].map(() => ({ area: new Area({ members }) }));
    let changes = 0;
    members[0].area.on("light", () => changes++);
    await run(sign.paint("red"));
    assert.equal(changes, 1);
  });

  it("need ids if the area is stored, and no two the same", async () => {
    const { pwm } = await openFloor();
    const [nameless, twin] = [
      pwm.link.addStrip({ address: 10 }),
      pwm.link.addStrip({ id: "lamps", address: 11 }),
    ];
    assert.throws(
      () => new Area({ id: "a", directory: scratch(), members: [{ strip: nameless }] }),
      /needs an id/,
    );
    assert.throws(
      () => new Area({ members: [{ strip: pwm.strip }, { strip: twin }] }),
      /two strips have the id "lamps"/,
    );
  });

  it("that close keep their positions, and fail only the messages that name them", async () => {
    const { floor, lamps, run, shown } = await openFloor();
    await run(lamps.close());
    await assert.rejects(run(floor.paint("red")), {
      code: "CLOSED",
      message: 'strip "Lamps": it was closed',
    });
    assert.equal(await run(floor.paint("blue", { target: "6-7" })), "sent");
    assert.deepEqual([floor.count, shown()], [13, "RRRRBRRR .... B"]);
    assert.deepEqual(
      floor.faults.map(({ kind, member }) => [kind, member]),
      [["member", 'strip "Lamps"']],
    );
  });

  it("that are missing after a restart keep the positions that they had", async () => {
    const directory = scratch();
    const before = await openFloor({ directory });
    const hall = new Area({
      id: "hall",
      directory,
      members: [{ strip: before.lamps }, { strip: before.sign }],
    });
    assert.equal(hall.count, 5);
    await Promise.all([hall.close(), before.close()]);

    const { sign, run, shown } = await openFloor({ directory });
    const again = new Area({ id: "hall", directory, members: [{ strip: gone("lamps") }, { strip: sign }] });
    await run(again.paint("red", { target: 4 }));
    assert.equal(shown(), "........ .... R");
  });

  it("that overlap keep their positions when one of them is missing", async () => {
    const { meeting, chain, run, shown } = await openFloor();
    const wing = new Area({ members: [{ area: meeting }, { strip: chain, target: "2-5" }] });
    assert.equal(wing.count, 9);
    wing.update({ members: [{ area: gone("meeting") }, { strip: chain, target: "2-5" }] });
    await run(wing.paint(["red", "blue"], { target: [2, 8] }));
    assert.deepEqual([wing.count, shown()], [9, "..R..B.. .... ."]);
  });

  it("that were never there have the pixels that their target spells out", async () => {
    const { sign } = await openFloor();
    assert.equal(new Area({ members: [{ strip: gone("x"), target: "10-19" }, { strip: sign }] }).count, 11);
  });

  it("with a target that their strip lacks are named, and the strip's other pixels work", async () => {
    const { chain, run, shown } = await openFloor();
    const area = new Area({
      members: [
        { strip: chain, target: "sofa" },
        { strip: chain, target: "0-1" },
      ],
    });
    await assert.rejects(run(area.paint("red")), {
      code: "INVALID_CONFIG",
      message: 'strip "Chain": the strip has no zone "sofa": its zones are "desk"',
    });
    assert.equal(shown(), "RR...... .... .");
  });

  it("follow a chain that is counted later, and so does a running effect", async () => {
    const clock = new VirtualClock();
    const strip = new LedInterface({ clock }).addStrip();
    const area = new Area({ members: [{ strip }] });
    assert.equal(area.counting, true);
    void area.effects.start("gradient", { colors: ["red", "blue"] });
    await clock.run(area.ready());
    await clock.advance(100);
    assert.deepEqual([area.counting, area.count, [...area.picture().slice(-3)]], [false, 16, [0, 0, 255]]);
  });
});
