const assert = require("node:assert/strict");
const { Area } = require("../../dist/lib");
const { openFloor, toPixels } = require("./floor");

describe("an area's light", () => {
  it("reaches all three families with one message, and no LED outside it", async () => {
    const { meeting, run, shown } = await openFloor();
    assert.equal(await run(meeting.paint("red")), "sent");
    assert.equal(shown(), "RRRR.... RR.. R");
  });

  it("counts pixels through the members, in their order", async () => {
    const { corridor, run, shown } = await openFloor();
    await run(corridor.paint(["red", "lime", "blue"], { target: "3-5" }));
    assert.deepEqual([corridor.count, shown()], [6, ".......R ..BG ."]);
    assert.deepEqual(toPixels(corridor.picture()).slice(3), [
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
    ]);
  });

  it("counts a pixel that is named twice once", async () => {
    const { chain, meeting, run, shown } = await openFloor();
    const area = new Area({ members: [{ strip: chain, target: "2-5" }, { area: meeting }] });
    assert.deepEqual([area.count, area.select("meeting")], [9, [4, 5, 0, 1, 6, 7, 8]]);
    await run(area.paint("red", { target: "4" }));
    assert.equal(shown(), "R....... .... .");
  });

  it("takes the name of an area within it as a target, at any depth", async () => {
    const { floor, run, shown } = await openFloor();
    const building = new Area({ members: [{ area: floor }] });
    await run(building.paint("blue", { target: " CORRIDOR " }));
    assert.equal(shown(), "....BBBB ..BB .");
    await assert.rejects(building.paint("red", { target: "desk" }), {
      code: "INVALID_INPUT",
      message: 'the area holds no area "desk": those within it are "Floor", "Meeting", "Corridor"',
    });
  });

  it("refuses a name that two areas within it have", async () => {
    const { meeting, lamps } = await openFloor();
    const twin = new Area({ name: "meeting", members: [{ strip: lamps }] });
    const both = new Area({ members: [{ area: meeting }, { area: twin }] });
    assert.throws(() => both.select("Meeting"), /two areas within this one are named "Meeting"/);
  });

  it("toggles as one, whatever its halves show", async () => {
    const { meeting, lamps, run, shown } = await openFloor();
    await run(Promise.all([meeting.paint("red"), lamps.dim("off")]));
    for (const expected of ["........ .... .", "RRRR.... RR.. R", "........ .... ."]) {
      await run(meeting.dim("toggle"));
      assert.equal(shown(), expected);
    }
  });

  it("steps as one, from its brightest pixel", async () => {
    const { meeting, chain, lamps, sign, run } = await openFloor();
    await run(Promise.all([meeting.paint("red"), chain.dim(50), lamps.dim("off"), sign.dim(20)]));
    await run(meeting.dim({ step: 10 }));
    assert.deepEqual(meeting.state(), { on: true, brightness: 60, color: "#ff0000", mixed: false });
    assert.equal(chain.state("4-7").brightness, 50);
  });

  it("adds no light with a step down", async () => {
    const { meeting, chain, lamps, sign, run } = await openFloor();
    await run(Promise.all([meeting.paint("red"), lamps.dim("off"), sign.dim(20)]));
    await run(meeting.dim({ step: -10 }));
    assert.deepEqual(
      [chain, lamps, sign].map((strip) => strip.state(0).brightness),
      [90, 0, 20],
    );
  });

  it('decides Home Assistant\'s "ON" once: white only if no member has a colour', async () => {
    const { meeting, corridor, sign, run, shown } = await openFloor();
    await run(sign.paint("red"));
    await run(Promise.all([meeting, corridor].map((area) => area.paint({ state: "ON" }))));
    assert.equal(shown(), "....WWWW ..WW R");
    assert.deepEqual(meeting.homeAssistantState().color, { r: 255, g: 0, b: 0 });
  });

  it("is a view: its state and its draw follow its strips", async () => {
    const { corridor, lamps, run } = await openFloor();
    const dark = corridor.milliamps;
    let changes = 0;
    corridor.on("light", () => changes++);
    await run(lamps.paint(["red", "red", "lime", "blue"]));
    assert.deepEqual(
      [changes, corridor.state()],
      [1, { on: true, brightness: 100, color: "#0000ff", mixed: true }],
    );
    // Four of the chain's devices at rest, and then two lamps of 20 mA.
    assert.deepEqual([dark, corridor.milliamps, corridor.estimate().milliamps], [4.8, 44.8, 44.8]);
  });

  it("changes no member for a message that is wrong anywhere", async () => {
    const { floor, clock, shown } = await openFloor();
    for (const wrong of [
      floor.paint([...Array(12).fill("red"), "no colour"]),
      floor.paint(Array(14).fill("red")),
      floor.paint("red", { target: "0-13" }),
      floor.paint("red", { fade: "soon" }),
    ]) {
      await assert.rejects(wrong, { code: "INVALID_INPUT" });
    }
    await clock.advance(100);
    assert.deepEqual([shown(), floor.state().color], ["........ .... .", "#000000"]);
  });

  describe("has the worst outcome of its members", () => {
    it("superseded, if a later message takes one of them", async () => {
      const { meeting, sign, run } = await openFloor();
      assert.deepEqual(await run(Promise.all([meeting.paint("red"), sign.paint("blue")])), [
        "superseded",
        "sent",
      ]);
    });

    it("deferred while one is offline, which is named and catches up", async () => {
      const { meeting, sign, pwm, run, clock, shown } = await openFloor();
      pwm.cable.unplug();
      await clock.advance(10);
      const [outcome] = await run(Promise.all([meeting.paint("red"), sign.paint("blue")]));
      assert.deepEqual([outcome, shown()], ["deferred", "RRRR.... .... B"]);
      assert.deepEqual(meeting.troubles, [
        { member: 'strip "Lamps"', code: "OFFLINE", text: "the cable is unplugged" },
      ]);
      assert.equal(meeting.status.error.message, 'strip "Lamps": the cable is unplugged');
      pwm.cable.replug();
      await clock.advance(3000);
      assert.deepEqual([shown(), meeting.troubles, meeting.status.state], ["RRRR.... RR.. B", [], "online"]);
    });

    it("an error that names a member which cannot be driven, while the others get their light", async () => {
      const { floor, i2c, run, shown } = await openFloor();
      i2c.chip.connected = false;
      await assert.rejects(run(floor.paint("red")), {
        code: "NACK",
        message: /^strip "Sign": no chip answers/,
      });
      assert.equal(shown(), "RRRRRRRR RRRR .");
      assert.equal(await run(floor.paint("blue", { target: "corridor" })), "sent");
    });
  });

  it("has a health check, which counts pixels as the area does", async () => {
    const { corridor, meeting, iseled, run } = await openFloor();
    iseled.chain.openLed(5, 1);
    const { ok, faults, pixels, members } = await run(corridor.read());
    assert.deepEqual([ok, pixels.map(({ index }) => index)], [false, [0, 1, 2, 3, 4, 5]]);
    assert.deepEqual(
      faults.map(({ kind, index, member }) => [kind, index, member]),
      [["open-led", 1, 'strip "Chain"']],
    );
    assert.deepEqual(
      members.map((each) => each.ok),
      [false, true],
    );
    assert.deepEqual([corridor.faults.length, meeting.faults, (await run(meeting.read())).ok], [1, [], true]);
    assert.equal((await run(corridor.read("health", { sensorPixels: 1 }))).ok, true);
    await assert.rejects(corridor.read("pwm"), { code: "UNSUPPORTED" });
  });
});
